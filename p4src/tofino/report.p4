// Tells ingress of departures. Under feedback that is by a report, each time that a queue has sent so
// many bytes, which ties the reports' rate to the traffic's. Under the bridge a probe leaves the
// total of the corrections that its belief needs, and the controller copies that to ingress.
#ifndef WEIR_REPORT_P4
#define WEIR_REPORT_P4

#include "dequeue.p4"

control Report(inout ticket_h ticket, in departure_t out_of, inout report_h report,
               inout MirrorType_t mirror_type) {
    Register<bytes_t, slot_t>(SLOTS) until_report;
    @name(".weir_needed")
    Register<cells_t, slot_t>(SLOTS) totals;


    RegisterAction<bytes_t, slot_t, MirrorType_t>(until_report) count_down = {
        void apply(inout bytes_t left, out MirrorType_t reached) {
            reached = 0;
            if (left <= out_of.length) {
                left = out_of.report_gap;
                reached = MIRROR_REPORT;
            } else {
                left = left - out_of.length;
            }
        }
    };

    RegisterAction<cells_t, slot_t, cells_t>(totals) write = {
        void apply(inout cells_t stored) {
            stored = ticket.believed;
        }
    };

    apply {
        if (out_of.source == SOURCE_FEEDBACK) {
            if (ticket.probe == 1) {
                mirror_type = MIRROR_REPORT;
            } else {
                mirror_type = count_down.execute(out_of.slot);
            }
        }
        if (out_of.believes_port) {
            ticket.believed = out_of.crowd - ticket.believed;
        } else {
            ticket.believed = out_of.joined - ticket.believed;
        }
        if (out_of.source == SOURCE_BRIDGE && ticket.probe == 1) {
            write.execute(out_of.belief_slot);
        }
        report.setValid();
        report.kind = KIND_REPORT;
        report.port = out_of.port;
        report.queue = ticket.queue;
        report.depth = out_of.behind;
        report.occupancy = out_of.occupancy;
    }
}

#endif
