// ECN marking at enqueue, by the depth with the packet. The decision travels in the bridged
// metadata, and CE is written only at dequeue. So withdrawing a mark cannot erase one from another
// switch.
#ifndef WEIR_MARK_ENQUEUE_P4
#define WEIR_MARK_ENQUEUE_P4

#include "pool.p4"
#include "scale.p4"
#include "slope.p4"

control MarkAtEnqueue(in weir_port_index_t port, in port_settings_t settings, in backlog_t backlog,
                      in round_t round, in micros_t now, inout weir_bridged_metadata_t bridged_md) {
    WeighBacklog() weigh_backlog;
    JoinPool() join_pool;

    bytes_t depth = backlog.queue + bridged_md.length;
    limits_t limits = {0, 0, 0, BASIS_NONE};
    pool_t own_pool = 0;
    bool refined = false;

    @name(".weir_mark_by_queue")
    action by_queue(bytes_t threshold) {
        bridged_md.mark = depth > threshold;
    }

    @name(".weir_mark_by_port")
    action by_port(bytes_t threshold) {
        bridged_md.mark = backlog.port + bridged_md.length > threshold;
    }

    // PMSB: like by_port, but does not mark a queue that is within its own part of the threshold.
    @name(".weir_mark_by_both")
    action by_both(bytes_t threshold, bytes_t own) {
        bridged_md.mark = backlog.port + bridged_md.length > threshold && depth > own;
    }

    @name(".weir_mark_by_pool")
    action by_pool(bytes_t threshold, pool_t pool) {
        limits.low = threshold;
        own_pool = pool;
    }

    // MQ-ECN. With chance `probability` the threshold is drawn at random between `low` and `high`,
    // and otherwise it is `high`. That gives RED's ramp without a division. For a plain step, low =
    // high.
    @name(".weir_mark_by_share")
    action by_share(bytes_t low, bytes_t high, round_t part, basis_t basis,
                    fraction_t probability) {
        fraction_t coin;
        fraction_t place;
        random(coin, 0, WEIR_MAX_FRACTION);
        random(place, 0, WEIR_MAX_FRACTION);
        limits = {coin < probability ? low + SCALE(high - low, place) : high, high, part, basis};
    }

    // CEDM, Algorithm 1, with K1 and K2.
    @name(".weir_mark_by_slope")
    action by_slope(bytes_t low, bytes_t high, round_t part, basis_t basis) {
        limits = {low, high, part, basis};
        refined = true;
    }

    @name(".weir_marking")
    table marking {
        key = {
            port.number : exact @name("port");
            bridged_md.queue : exact @name("queue");
        }
        actions = {
            by_queue; by_port; by_both; by_pool; by_share; by_slope; @defaultonly NoAction;
        }
        const default_action = NoAction;
        size = QUEUES;
    }

    apply {
        switch (marking.apply().action_run) {
            by_pool: {
                bytes_t occupancy;
                join_pool.apply(port, own_pool, backlog.port + bridged_md.length,
                                settings.patience, now, occupancy);
                bridged_md.mark = occupancy > limits.low;
            }
            by_share:
            by_slope: {
                round_t whole = round;
                if (limits.basis == BASIS_WEIGHTS) {
                    weigh_backlog.apply(port, settings, backlog, bridged_md.queue, whole);
                }
                whole = WHOLE(limits, whole);
                if (refined) {
                    bit<1> falling;
                    weir_falling.read(falling, bridged_md.index);
                    bridged_md.mark = PASSES(depth, >=, limits.high, limits, whole)
                        || (falling == 0 && PASSES(depth, >=, limits.low, limits, whole));
                } else {
                    bridged_md.mark = PASSES(depth, >, limits.low, limits, whole);
                }
            }
        }
    }
}

#endif
