// The ingress half of the depth bridge (DynaQ, section 4.1). The estimate of a queue's depth drains
// with time, as the scheduler would drain the real queue, and the controller corrects only the
// error.
//
// A queue's first packet in each slice of the clock drains the estimate for the slices that have
// passed, and applies the controller's latest correction. The register that holds the estimate then
// has no input left for a limit, so that packet is admitted unchecked, as a probe. This is safe
// because a slice drains more than a frame.
#ifndef WEIR_DEPTH_ESTIMATE_P4
#define WEIR_DEPTH_ESTIMATE_P4

#include "../core/types.p4"

typedef bit<8> pace_t;

// Larger than any depth estimate, so that subtracting it empties one.
const cells_t MAX_ESTIMATE = 1 << 24;

control DepthEstimate(in port_settings_t port, in queue_settings_t queue, in queue_set_t backlogged,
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

    // A pace is a code for the cells that the queue sends in one slice, given which queues are
    // backlogged. Between drains the estimate is too high by half of that on average. `less` is a
    // negative allowance that makes up for it.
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
        drain(~MAX_ESTIMATE + 1);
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
