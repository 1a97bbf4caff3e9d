// DynaQ, Algorithm 1: a queue that would pass its threshold T takes the packet's length from the
// queue with the most to spare. Reads the backlog; moves weir_extra, which holds T - S.
//
// Algorithm 1 moves threshold and not bytes, so queues that take it from each other while they are
// full hold more than the thresholds' sum, and lock everyone else out. The guarded variant leaves
// headroom out of the shares, of which `reserve` is a third, and keeps these rules:
// - A packet that finds its queue empty, or fits within S, is entitled to its place. If it passes T,
//   T takes back what it can from the queue with the most extra.
// - Past S, a queue borrows only threshold that its victim is not using; or, while two thirds of the
//   headroom are free, from a queue that has borrowed more than it has.
// - Past S, a queue that is already above its T takes nothing.
// - Queues that may not give are masked before the tournament, and not after it.
// - Once less than that is free, a queue may hold at most four times what is, so that one burst cannot
//   take all the headroom. The last third is kept for the entitled packets of strict queues.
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

// Line 3 of Algorithm 1: T_v < size, or the queue is active and T_v - size < S_v. When guarded, also
// T_v - size < q_v.
#define PROTECTED(i) \
    (settings.share.q##i + extra < ticket.length + (backlog.each.q##i & in_use) \
     || (backlog.each.q##i > 0 && (signed_bytes_t) extra < (signed_bytes_t) ticket.length))

#define PLACE_BID(i) \
    bids.q##i = NO_BID; \
    if (i != ticket.queue && i <= settings.last_queue) { \
        weir_extra.read(extra, port.q##i); \
        protected[i:i] = (bit<1>) (PROTECTED(i) && (signed_bytes_t) extra < richer); \
        if (!guarded || entitled || protected[i:i] == 0) { \
            bids.q##i = BID(extra, i); \
        } \
    }

control DynaQ(in place_t port, in ticket_t ticket, in port_settings_t settings,
              in backlog_t backlog, in bytes_t own_share, in bool guarded, in bytes_t reserve,
              inout bool admit) {
    MaxIdx() max_idx;

    apply {
        bytes_t own;
        weir_extra.read(own, ticket.index);
        bytes_t threshold = own_share + own;
        bytes_t free = settings.buffer |-| (backlog.port + ticket.length);
        bool entitled = guarded && (backlog.queue == 0 || backlog.queue + ticket.length <= own_share);
        bool tight = free < reserve << 1;
        if (tight && backlog.port != 0 && !(entitled && ((settings.strict >> ticket.queue) & 1) == 1)) {
            bytes_t kept = settings.strict == 0 ? 0 : reserve;
            if (free < kept || backlog.queue > (free - kept + ticket.length) << 2) {
                admit = false;
            }
        }
        if (backlog.queue + ticket.length > threshold) {
            if (guarded && !entitled && backlog.queue > threshold) {
                admit = false;
            } else {
                // The mask for a victim's depth, and the extra from which nothing protects a victim.
                bytes_t in_use = -(bytes_t) (bit<1>) guarded;
                signed_bytes_t richer = (signed_bytes_t) BID_BIAS;
                if (guarded && !tight) {
                    richer = (signed_bytes_t) (own + (ticket.length << 1));
                }
                bytes_t extra;
                queue_set_t protected = 0;
                bids_t bids;
                EACH_QUEUE(PLACE_BID)
                max_idx.apply(bids);
                queue_t victim = BIDDER(bids.q0);
                index_t victim_index = port.q0 + (index_t) victim;
                weir_extra.read(extra, victim_index);
                bytes_t taken = 0;
                if (entitled) {
                    if (bids.q0 != NO_BID && (signed_bytes_t) extra > 0) {
                        taken = LOWER(extra, ticket.length);
                    }
                } else if (bids.q0 == NO_BID || ((protected >> victim) & 1) == 1) {
                    admit = false;
                } else {
                    taken = ticket.length;
                }
                if (taken != 0) {
                    weir_extra.write(victim_index, extra - taken);
                    weir_extra.write(ticket.index, own + taken);
                }
            }
        }
    }
}

#endif
