// DynaQ, Algorithm 1. If a packet would take its queue past its threshold T, the queue borrows the
// packet's length in threshold from the victim: the queue with the most to spare. Reads the
// backlog, and updates weir_extra, which holds each queue's threshold T less its share S.
//
// Algorithm 1 moves threshold, and not bytes. So full queues that take threshold from each other
// can hold more than the sum of their thresholds, and lock the other queues out. The guarded
// variant leaves some headroom out of the shares (`reserve` is a third of it), and adds five rules:
// 1. A packet that finds its queue empty, or fits within S, is entitled: it needs no victim. If it
//    passes T, its queue takes back what it can from the queue that has borrowed most.
// 2. Past S, a queue borrows only threshold that the victim is not using. While two thirds of the
//    headroom are free, it may also take from a queue that has borrowed more than it has.
// 3. Past S, a queue that is already above its T borrows nothing.
// 4. Protected queues are left out before the victim is chosen, instead of being checked after.
// 5. Once less than two thirds of the headroom are free, a queue may hold at most four times the
//    free space, so that one burst cannot take all the headroom. The last third is kept for the
//    entitled packets of strict queues.
#ifndef WEIR_DYNAQ_P4
#define WEIR_DYNAQ_P4

#include "../core/state.p4"
typedef bit<32> bid_t;
#include "../../shared/max_idx.p4"

// Above any buffer that the controller accepts, so that no real bid is NO_BID.
const bid_t BID_BIAS = 1 << 28;

#define BID(extra, index) ((((bid_t) (extra) + BID_BIAS) << 3) | (7 - index))
#define BIDDER(bid) (~(queue_t) (bid))

#define RESET_EXTRA(i) weir_extra.write(port.q##i, 0);

// Resets every threshold T to its share S when the controller has changed the shares.
control ResetThresholds(in weir_port_index_t port, in port_settings_t settings) {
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

// Whether a queue is protected from being the victim v. By line 3 of Algorithm 1, it is if T_v <
// size, or if it is active and T_v - size < S_v. The guarded variant adds: or if T_v - size < q_v.
#define PROTECTED(i) \
    (settings.share.q##i + extra < bridged_md.length + (backlog.each.q##i & in_use) \
     || (backlog.each.q##i > 0 && (signed_bytes_t) extra < (signed_bytes_t) bridged_md.length))

#define PLACE_BID(i) \
    bids.q##i = NO_BID; \
    if (i != bridged_md.queue && i <= settings.last_queue) { \
        weir_extra.read(extra, port.q##i); \
        protected[i:i] = (bit<1>) (PROTECTED(i) && (signed_bytes_t) extra < richer); \
        if (!guarded || entitled || protected[i:i] == 0) { \
            bids.q##i = BID(extra, i); \
        } \
    }

control DynaQ(in weir_port_index_t port, in weir_bridged_metadata_t bridged_md,
              in port_settings_t settings, in backlog_t backlog, in bytes_t own_share,
              in bool guarded, in bytes_t reserve, inout bool admit) {
    MaxIdx() max_idx;

    apply {
        bytes_t own;
        weir_extra.read(own, bridged_md.index);
        bytes_t threshold = own_share + own;
        bytes_t free = settings.buffer |-| (backlog.port + bridged_md.length);
        bool entitled =
            guarded && (backlog.queue == 0 || backlog.queue + bridged_md.length <= own_share);
        bool tight = free < reserve << 1;
        if (tight && backlog.port != 0
                && !(entitled && ((settings.strict >> bridged_md.queue) & 1) == 1)) {
            bytes_t kept = settings.strict == 0 ? 0 : reserve;
            if (free < kept || backlog.queue > (free - kept + bridged_md.length) << 2) {
                admit = false;
            }
        }
        if (backlog.queue + bridged_md.length > threshold) {
            if (guarded && !entitled && backlog.queue > threshold) {
                admit = false;
            } else {
                // `in_use` is all ones when guarded, so that PROTECTED counts the victim's depth. A
                // queue whose extra threshold is `richer` or more is never protected.
                bytes_t in_use = -(bytes_t) (bit<1>) guarded;
                signed_bytes_t richer = (signed_bytes_t) BID_BIAS;
                if (guarded && !tight) {
                    richer = (signed_bytes_t) (own + (bridged_md.length << 1));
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
                        taken = LOWER(extra, bridged_md.length);
                    }
                } else if (bids.q0 == NO_BID || ((protected >> victim) & 1) == 1) {
                    admit = false;
                } else {
                    taken = bridged_md.length;
                }
                if (taken != 0) {
                    weir_extra.write(victim_index, extra - taken);
                    weir_extra.write(bridged_md.index, own + taken);
                }
            }
        }
    }
}

#endif
