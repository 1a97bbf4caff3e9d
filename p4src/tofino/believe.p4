// The ingress half of the depth bridge (DynaQ, section 4.1). A belief drains by time, as the
// scheduler would drain the real queue, and the controller corrects only the error.
//
// A queue's first packet in each slice of the clock drains its belief for the slices that have passed,
// and brings in the controller's latest correction. The register that holds the belief has no input
// left for a limit, so that packet is admitted as a probe; a slice drains more than a frame.
#ifndef WEIR_BELIEVE_P4
#define WEIR_BELIEVE_P4

#include "types.p4"

typedef bit<8> pace_t;

// More than any belief.
const cells_t EVERYTHING = 1 << 24;

control Believe(in port_settings_t port, in queue_settings_t queue, in queue_set_t backlogged,
                inout cells_t amount, inout cells_t corrected, inout claim_t claim) {
    // The total of all corrections, which only the controller writes.
    @name(".weir_corrected")
    Register<cells_t, slot_t>(SLOTS) totals;
    Register<cells_t, slot_t>(SLOTS) applied;
    Register<nanos_t, slot_t>(SLOTS) drained_at;

    pace_t own_pace;
    nanos_t elapsed;
    cells_t correction;

    RegisterAction<cells_t, slot_t, cells_t>(totals) read_total = {
        void apply(inout cells_t total, out cells_t result) {
            result = total;
        }
    };

    RegisterAction<cells_t, slot_t, cells_t>(applied) catch_up = {
        void apply(inout cells_t total, out cells_t difference) {
            difference = corrected - total;
            total = corrected;
        }
    };

    RegisterAction<nanos_t, slot_t, nanos_t>(drained_at) advance = {
        void apply(inout nanos_t then, out nanos_t difference) {
            difference = queue.drain_slice - then;
            then = queue.drain_slice;
        }
    };

    @name(".weir_pace")
    action set_pace(pace_t pace, cells_t less) {
        own_pace = pace;
        claim.cost = claim.length + less;
    }

    action charge_in_full() {
        claim.cost = claim.length;
    }

    // A pace stands for the cells in a slice that the queue gets beside these others. Between
    // drains a belief is high by half of that on average, which `less` allows for.
    @name(".weir_paces")
    table paces {
        key = {
            port.shape : exact @name("shape");
            queue.id : exact @name("queue");
            backlogged : exact @name("backlogged");
        }
        actions = { set_pace; @defaultonly charge_in_full; }
        const default_action = charge_in_full;
        size = 8192;
    }

    @name(".weir_drain")
    action drain(cells_t change) {
        amount = amount + change;
        claim.probe = 1;
    }

    action correct() {
        amount = amount + correction;
    }

    action drain_all() {
        drain(~EVERYTHING + 1);
    }

    @name(".weir_drains")
    table drains {
        key = {
            own_pace : exact @name("pace");
            elapsed : exact @name("elapsed");
        }
        actions = { drain; @defaultonly drain_all; }
        const default_action = drain_all;
        size = 8192;
    }

    apply {
        paces.apply();
        if (port.routed && port.source == SOURCE_BRIDGE) {
            corrected = read_total.execute(queue.slot);
            elapsed = advance.execute(queue.slot);
        }
        if (elapsed != 0) {
            drains.apply();
            correction = catch_up.execute(queue.slot);
        }
        correct();
    }
}

#endif
