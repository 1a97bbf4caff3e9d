// ECN marking. Ingress cannot read egress's registers, so every scheme decides at dequeue. It uses
// the depth that the packet found at enqueue, with the round and the slope as they are at dequeue.
//
// Each scheme's action subtracts depths from thresholds, so a negative result means that a
// threshold is exceeded. One table then decides for all schemes from the signs. MQ-ECN has an entry
// for each range of T_round, with its threshold scaled to match.
#ifndef WEIR_MARK_DEQUEUE_P4
#define WEIR_MARK_DEQUEUE_P4

#include "../depth/dequeue.p4"

// Counts as an exceeded threshold, for the schemes that do not test the depth at dequeue.
const cells_t ALWAYS_NEGATIVE = 0xffffffff;

control Mark(inout departure_t departure, in queue_t queue, in bytes_t round, in bytes_t rise,
             out bool mark) {
    // CEDM's K1 (low) and K2 (high), less the depth at enqueue (joined) and at dequeue (behind).
    // The other schemes that test a depth use only the high pair.
    cells_t joined_low;
    cells_t joined_high;
    cells_t behind_low;
    cells_t behind_high;

    @name(".weir_mark_by_queue")
    action by_queue(cells_t threshold) {
        joined_high = threshold - departure.enq_depth;
        behind_high = ALWAYS_NEGATIVE;
    }

    @name(".weir_mark_by_port")
    action by_port(cells_t threshold) {
        joined_high = threshold - departure.enq_occupancy;
        behind_high = ALWAYS_NEGATIVE;
    }

    @name(".weir_mark_by_pool")
    action by_pool(cells_t threshold) {
        departure.pool = threshold - departure.pool;
    }

    // PMSB: like by_port, but does not mark a queue that is within its own part of the threshold.
    @name(".weir_mark_by_both")
    action by_both(cells_t threshold, cells_t own) {
        joined_high = own - departure.enq_depth;
        behind_high = threshold - departure.enq_occupancy;
    }

    // TCN.
    @name(".weir_mark_by_sojourn")
    action by_sojourn(nanos_t limit) {
        departure.sojourn = limit - departure.sojourn;
    }

    // CEDM, Algorithms 1 and 2.
    @name(".weir_mark_by_slope")
    action by_slope(cells_t low, cells_t high) {
        joined_low = low - departure.enq_depth;
        joined_high = high - departure.enq_depth;
        behind_low = low - departure.deq_depth;
        behind_high = high - departure.deq_depth;
    }

    @name(".weir_marking")
    table marking {
        key = {
            departure.shape : exact @name("shape");
            queue : exact @name("queue");
            round : lpm @name("round");
        }
        actions = {
            by_queue; by_port; by_pool; by_both; by_sojourn; by_slope; @defaultonly NoAction;
        }
        const default_action = NoAction;
        size = 4096;
    }

    action decide(bit<1> verdict) {
        mark = (bool) verdict;
    }

    table verdicts {
        key = {
            SIGN(rise) : ternary @name("falling");
            SIGN(joined_low) : ternary @name("joined_low");
            SIGN(joined_high) : ternary @name("joined_high");
            SIGN(behind_low) : ternary @name("behind_low");
            SIGN(behind_high) : ternary @name("behind_high");
            SIGN(departure.pool) : ternary @name("pool");
            SIGN(departure.sojourn) : ternary @name("sojourn");
        }
        actions = { decide; }
        const entries = {
            (_, _, NEGATIVE, _, NEGATIVE, _, _) : decide(1);
            (NOT_NEGATIVE, NEGATIVE, _, NEGATIVE, _, _, _) : decide(1);
            (_, _, _, _, _, NEGATIVE, _) : decide(1);
            (_, _, _, _, _, _, NEGATIVE) : decide(1);
        }
        const default_action = decide(0);
        size = 8;
    }

    apply {
        marking.apply();
        verdicts.apply();
    }
}

#endif
