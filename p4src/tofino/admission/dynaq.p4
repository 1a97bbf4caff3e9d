// DynaQ (Algorithm 1), in its guarded variant. A packet can access a register only once, so the
// packet that finds the victim cannot also move the thresholds. It sends a move message, which
// does.
//
// Thresholds move by whole steps. A queue borrows while it is still a margin below its threshold,
// so that the step arrives before the packets that need it. Each queue's extra threshold T - S is
// one byte: a count of steps, plus 128. A move adds one to a byte and takes one from another in a
// single pass, so the sum stays the same however many moves are in flight or lost.
#ifndef WEIR_DYNAQ_P4
#define WEIR_DYNAQ_P4

#include "admit.p4"
#include "../core/messages.p4"
#include "../../shared/max_idx.p4"

// The step counts of four queues, a byte each, with the first queue in the lowest byte.
typedef bit<32> steps_t;

const steps_t NO_STEPS = 0x80808080;

struct extras_t {
    steps_t low;
    steps_t high;
}

struct ledger_t {
    steps_t steps;
    bit<32> epoch;
}

#define BYTE_OF(extras, i) BYTE_##i(extras)
#define BYTE_0(extras) extras.low[7:0]
#define BYTE_1(extras) extras.low[15:8]
#define BYTE_2(extras) extras.low[23:16]
#define BYTE_3(extras) extras.low[31:24]
#define BYTE_4(extras) extras.high[7:0]
#define BYTE_5(extras) extras.high[15:8]
#define BYTE_6(extras) extras.high[23:16]
#define BYTE_7(extras) extras.high[31:24]

#define LOW_STEP(i) (bit<32>) (64w1 << (8 * i))
#define HIGH_STEP(i) (bit<32>) ((64w1 << (8 * i)) >> 32)

// Turns a move message into the amounts to add to the two words of step counts.
control DecodeMove(in move_h move, inout extras_t change) {
    action gain(steps_t low, steps_t high) {
        change = {low, high};
    }

    action lose(steps_t low, steps_t high) {
        change.low = change.low + low;
        change.high = change.high + high;
    }

#define GAIN(i) i : gain(LOW_STEP(i), HIGH_STEP(i));
    table gainer {
        key = { move.queue : exact; }
        actions = { gain; }
        const entries = { EACH_QUEUE(GAIN) }
        const default_action = gain(0, 0);
        size = 8;
    }

#define LOSE(i) 7 - i : lose(~LOW_STEP(i) + 1, ~HIGH_STEP(i) + 1);
    table victim {
        key = { move.victim[2:0] : exact @name("bidder"); }
        actions = { lose; }
        const entries = { EACH_QUEUE(LOSE) }
        const default_action = lose(0, 0);
        size = 8;
    }

    apply {
        if (move.isValid() && move.victim != NO_BID) {
            gainer.apply();
            victim.apply();
        }
    }
}

// Adds a change to the port's step counts, and returns them. The change is zero unless the packet
// is a move message. The controller starts a new epoch when the shares change, which resets every
// threshold T to its share S.
control ExtraThresholds(in port_settings_t port, in extras_t change, out extras_t extras) {
#define LEDGER(half) \
    Register<ledger_t, PortId_t>(PORTS) half##_ledgers; \
    RegisterAction<ledger_t, PortId_t, steps_t>(half##_ledgers) move_##half = { \
        void apply(inout ledger_t ledger, out steps_t result) { \
            if (ledger.epoch != port.epoch) { \
                ledger.steps = NO_STEPS; \
                ledger.epoch = port.epoch; \
            } else { \
                ledger.steps = ledger.steps + change.half; \
            } \
            result = ledger.steps; \
        } \
    };

    LEDGER(low)
    LEDGER(high)

    apply {
        extras.low = move_low.execute(port.number);
        extras.high = move_high.execute(port.number);
    }
}

// Sets the limit to the queue's own T, or on a port without DynaQ to its dynamic threshold.
control Threshold(in port_settings_t port, in queue_t queue, in extras_t extras,
                  inout claim_t claim) {
    DynamicThreshold() dynamic_threshold;
    steps_t own;

#define PICK(i, half, place) action pick##i() { own = extras.half >> (8 * place); }
    PICK(0, low, 0) PICK(1, low, 1) PICK(2, low, 2) PICK(3, low, 3)
    PICK(4, high, 0) PICK(5, high, 1) PICK(6, high, 2) PICK(7, high, 3)

#define PICK_ACTION(i) pick##i;
#define PICK_ENTRY(i) i : pick##i();
    table owner {
        key = { queue : exact; }
        actions = { EACH_QUEUE(PICK_ACTION) }
        const entries = { EACH_QUEUE(PICK_ENTRY) }
        const default_action = pick0;
        size = 8;
    }

    @name(".weir_limit")
    action set_limit(cells_t cells) {
        claim.limit = cells;
    }

    @name(".weir_thresholds")
    table thresholds {
        key = {
            port.shape : exact @name("shape");
            queue : exact @name("queue");
            own[7:0] : exact @name("steps");
        }
        actions = { set_limit; }
        const default_action = set_limit(0);
        size = SHAPES * 1536;
    }

    apply {
        owner.apply();
        if (port.borrows) {
            thresholds.apply();
        } else {
            dynamic_threshold.apply(port.shape, claim);
        }
    }
}

// Finds the victim, the queue to borrow from. A queue bids only if it has a table entry, and it has
// one only where line 3 of Algorithm 1 lets it lose a step. So a backlogged queue keeps its share,
// and an idle queue keeps a small floor.
control Victim(in shape_t shape, in queue_t queue, in extras_t extras, in queue_set_t backlogged,
               out bid_t victim) {
    MaxIdx() max_idx;
    bids_t bids;

#define BIDS(i, action_name, table_name) \
    @name(action_name) \
    action bid##i(bid_t bid) { \
        bids.q##i = bid; \
    } \
    @name(table_name) \
    table bids##i { \
        key = { \
            shape : exact @name("shape"); \
            BYTE_OF(extras, i) : exact @name("steps"); \
            backlogged[i:i] : exact @name("backlogged"); \
        } \
        actions = { bid##i; @defaultonly NoAction; } \
        const default_action = NoAction; \
        size = SHAPES * 320; \
    }

    BIDS(0, ".weir_bid0", ".weir_bids0")
    BIDS(1, ".weir_bid1", ".weir_bids1")
    BIDS(2, ".weir_bid2", ".weir_bids2")
    BIDS(3, ".weir_bid3", ".weir_bids3")
    BIDS(4, ".weir_bid4", ".weir_bids4")
    BIDS(5, ".weir_bid5", ".weir_bids5")
    BIDS(6, ".weir_bid6", ".weir_bids6")
    BIDS(7, ".weir_bid7", ".weir_bids7")

#define PLACE_BID(i) if (queue != i) { bids##i.apply(); }
    apply {
        EACH_QUEUE(PLACE_BID)
        max_idx.apply(bids);
        victim = bids.q0;
    }
}

#endif
