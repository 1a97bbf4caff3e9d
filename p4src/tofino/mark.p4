// ECN marking. Enqueue cannot read what egress keeps, so a packet's depth at enqueue is judged at
// dequeue, against the round and the slope as they are then.
//
// Each scheme sets some differences, negative where a threshold is passed, and one table holds
// the verdict for them all. An entry's numbers are thresholds, and MQ-ECN has an entry for each
// range of the round, with its thresholds scaled.
#ifndef WEIR_MARK_P4
#define WEIR_MARK_P4

#include "dequeue.p4"

// A difference that is always negative, for the schemes that do not look at dequeue.
const cells_t PASSED = 0xffffffff;

control Mark(inout departure_t out_of, in queue_t queue, in bytes_t round, in bytes_t rise,
             out bool mark) {
    // Against K1 and K2, at enqueue and at dequeue.
    cells_t joined_low;
    cells_t joined_high;
    cells_t behind_low;
    cells_t behind_high;

    @name(".weir_mark_by_queue")
    action by_queue(cells_t threshold) {
        joined_high = threshold - out_of.joined;
        behind_high = PASSED;
    }

    @name(".weir_mark_by_port")
    action by_port(cells_t threshold) {
        joined_high = threshold - out_of.crowd;
        behind_high = PASSED;
    }

    @name(".weir_mark_by_pool")
    action by_pool(cells_t threshold) {
        out_of.pool = threshold - out_of.pool;
    }

    // PMSB: as by_port, but blind to a queue that is within its own part of the threshold.
    @name(".weir_mark_by_both")
    action by_both(cells_t threshold, cells_t own) {
        joined_high = own - out_of.joined;
        behind_high = threshold - out_of.crowd;
    }

    // TCN.
    @name(".weir_mark_by_sojourn")
    action by_sojourn(nanos_t limit) {
        out_of.sojourn = limit - out_of.sojourn;
    }

    // CEDM, Algorithms 1 and 2.
    @name(".weir_mark_by_slope")
    action by_slope(cells_t low, cells_t high) {
        joined_low = low - out_of.joined;
        joined_high = high - out_of.joined;
        behind_low = low - out_of.behind;
        behind_high = high - out_of.behind;
    }

    @name(".weir_marking")
    table marking {
        key = {
            out_of.shape : exact @name("shape");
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
            SIGN(out_of.pool) : ternary @name("pool");
            SIGN(out_of.sojourn) : ternary @name("sojourn");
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
