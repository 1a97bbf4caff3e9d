// ECN marking at dequeue: runs the schemes that decide at dequeue, and then writes CE. Only ECT
// packets are marked, and CE is never cleared.
#ifndef WEIR_MARK_DEQUEUE_P4
#define WEIR_MARK_DEQUEUE_P4

#include "pool.p4"
#include "scale.p4"
#include "slope.p4"

control MarkAtDequeue(in weir_port_index_t port, in bytes_t depth, in micros_t now,
                      inout weir_bridged_metadata_t bridged_md, inout ecn_t ecn) {
    @name(".weir_marked")
    counter(QUEUES, CounterType.packets_and_bytes) marked;

    Slope() slope;
    limits_t limits = {0, 0, 0, BASIS_NONE};
    bytes_t full_frame = 0;

    // TCN.
    @name(".weir_mark_by_sojourn")
    action by_sojourn(short_micros_t limit) {
        bridged_md.mark = (short_micros_t) now - bridged_md.arrived_at > limit;
    }

    // CEDM, Algorithm 2, on the depth that the packet leaves behind.
    @name(".weir_withdraw")
    action withdraw(bytes_t low, bytes_t high, round_t part, basis_t basis, bytes_t frame) {
        limits = {low, high, part, basis};
        full_frame = frame;
    }

    @name(".weir_leave_pool")
    action leave_pool() {
        LEAVE_POOL(port.index, bridged_md.length)
    }

    @name(".weir_remarking")
    table remarking {
        key = {
            port.number : exact @name("port");
            bridged_md.queue : exact @name("queue");
        }
        actions = { by_sojourn; withdraw; leave_pool; @defaultonly NoAction; }
        const default_action = NoAction;
        size = QUEUES;
    }

    apply {
        switch (remarking.apply().action_run) {
            withdraw: {
                if (bridged_md.has_payload) {
                    slope.apply(port, bridged_md, depth, full_frame);
                }
                bit<1> falling;
                round_t whole;
                weir_falling.read(falling, bridged_md.index);
                if (limits.basis == BASIS_WEIGHTS) {
                    weir_backlogged.read(whole, port.index);
                } else {
                    weir_round.read(whole, port.index);
                }
                whole = WHOLE(limits, whole);
                if (PASSES(depth, <, limits.high, limits, whole)
                        && (falling == 1 || PASSES(depth, <, limits.low, limits, whole))) {
                    bridged_md.mark = false;
                }
            }
        }
        if (bridged_md.mark && ecn != ECN_NOT_ECT && ecn != ECN_CE) {
            ecn = ECN_CE;
            marked.count(bridged_md.index);
        }
    }
}

#endif
