// This pipe's estimate of each queue's depth, used under feedback and under the bridge. Each packet
// that this pipe admits is added to it. A report replaces it, and the bridge adjusts it.
#ifndef WEIR_DEPTH_P4
#define WEIR_DEPTH_P4

#include "../core/messages.p4"

// `amount` is the packet's length, or a report's depth, or the bridge's adjustment. Here
// claim.limit is the greatest depth at which the packet still fits.
control Depth(in slot_t slot, in bool is_report, in cells_t amount, inout claim_t claim) {
    Register<signed_t, slot_t>(SLOTS) beliefs;

    RegisterAction<signed_t, slot_t, cells_t>(beliefs) offer = {
        void apply(inout signed_t estimate, out cells_t before) {
            before = (cells_t) estimate;
            if (estimate <= (signed_t) claim.limit) {
                estimate = estimate + (signed_t) amount;
            }
        }
    };

    RegisterAction<signed_t, slot_t, cells_t>(beliefs) adjust = {
        void apply(inout signed_t estimate, out cells_t after) {
            if (estimate + (signed_t) amount < 0) {
                estimate = 0;
            } else {
                estimate = estimate + (signed_t) amount;
            }
            after = (cells_t) estimate;
        }
    };

    RegisterAction<signed_t, slot_t, cells_t>(beliefs) replace = {
        void apply(inout signed_t estimate) {
            estimate = (signed_t) amount;
        }
    };

    RegisterAction<signed_t, slot_t, cells_t>(beliefs) look = {
        void apply(inout signed_t estimate, out cells_t present) {
            present = (cells_t) estimate;
        }
    };

    apply {
        if (is_report) {
            replace.execute(slot);
        } else if (claim.probe == 1) {
            claim.depth = adjust.execute(slot);
        } else if (claim.refused == 0 && SIGN(claim.free) == NOT_NEGATIVE) {
            claim.depth = offer.execute(slot);
        } else {
            claim.depth = look.execute(slot);
        }
    }
}

// The port's occupancy as it was last reported.
control ReportedOccupancy(in PortId_t port, in report_h report, inout cells_t occupancy) {
    Register<cells_t, PortId_t>(PORTS) occupancies;

    RegisterAction<cells_t, PortId_t, cells_t>(occupancies) read = {
        void apply(inout cells_t stored, out cells_t result) {
            result = stored;
        }
    };

    RegisterAction<cells_t, PortId_t, cells_t>(occupancies) write = {
        void apply(inout cells_t stored) {
            stored = report.occupancy;
        }
    };

    apply {
        if (report.isValid()) {
            write.execute(port);
        } else {
            occupancy = read.execute(port);
        }
    }
}

// Makes a queue's first packet in each slice of the clock a probe. Without probes, a queue whose
// last reports were lost could look full, admit nothing, and so never report again.
control Probe(in slot_t slot, in bit<8> slice, inout bit<1> probe) {
    Register<bit<8>, slot_t>(SLOTS) probed_in;

    RegisterAction<bit<8>, slot_t, bit<1>>(probed_in) take_turn = {
        void apply(inout bit<8> last, out bit<1> due) {
            due = 0;
            if (last != slice) {
                due = 1;
            }
            last = slice;
        }
    };

    apply {
        probe = take_turn.execute(slot);
    }
}

#endif
