// DynaQ, Algorithm 1: a queue that would pass its threshold T takes the packet's length from the
// queue with the most to spare. Reads the backlog; moves weir_extra, which holds T - S.
//
// The guarded variant departs from the paper so that a service that starts late is not starved. A
// queue already above its threshold takes nothing, and protected queues are masked before the
// tournament and not after it. Its third amendment, headroom, is in the shares.
#ifndef WEIR_DYNAQ_P4
#define WEIR_DYNAQ_P4

#include "state.p4"
typedef bit<32> bid_t;
#include "../shared/max_idx.p4"

// Above any buffer that the controller accepts, so that no real bid is NO_BID.
const bid_t BID_BIAS = 1 << 28;

#define BID(extra, index) ((((bid_t) (extra) + BID_BIAS) << 3) | (7 - index))
#define BIDDER(bid) (~(queue_t) (bid))

#define RESET_EXTRA(i) weir_extra.write(port.q##i, 0);

// Returns every T to its S when the controller has changed the shares.
control ResetThresholds(in place_t port, in port_settings_t settings) {
    register<epoch_t>(PORTS) epoch;

    apply {
        epoch_t seen;
        epoch.read(seen, port.index);
        if (seen != settings.epoch) {
            epoch.write(port.index, settings.epoch);
            EACH_QUEUE(RESET_EXTRA)
        }
    }
}

// Line 3 of Algorithm 1: T_v < size, or the queue is active and T_v - size < S_v.
#define PROTECTED(i) \
    (settings.share.q##i + extra < ticket.length \
     || (backlog.each.q##i > 0 && (signed_bytes_t) extra < (signed_bytes_t) ticket.length))

#define PLACE_BID(i) \
    bids.q##i = NO_BID; \
    if (i != ticket.queue && i <= settings.last_queue) { \
        weir_extra.read(extra, port.q##i); \
        protected[i:i] = (bit<1>) PROTECTED(i); \
        if (!guarded || protected[i:i] == 0) { \
            bids.q##i = BID(extra, i); \
        } \
    }

control DynaQ(in place_t port, in ticket_t ticket, in port_settings_t settings,
              in backlog_t backlog, in bytes_t own_share, in bool guarded, inout bool admit) {
    MaxIdx() max_idx;

    apply {
        bytes_t own;
        weir_extra.read(own, ticket.index);
        bytes_t threshold = own_share + own;
        if (guarded && backlog.queue > threshold) {
            admit = false;
        } else if (backlog.queue + ticket.length > threshold) {
            bytes_t extra;
            queue_set_t protected = 0;
            bids_t bids;
            EACH_QUEUE(PLACE_BID)
            max_idx.apply(bids);
            queue_t victim = BIDDER(bids.q0);
            index_t victim_index = port.q0 + (index_t) victim;
            weir_extra.read(extra, victim_index);
            if (bids.q0 == NO_BID || ((protected >> victim) & 1) == 1) {
                admit = false;
            } else {
                weir_extra.write(victim_index, extra - ticket.length);
                weir_extra.write(ticket.index, own + ticket.length);
            }
        }
    }
}

#endif
