// Tells ingress about departures.
//
// Under feedback, a queue sends a report each time it has sent a set number of bytes, so the rate
// of reports is bounded by the rate of traffic. Under the bridge, each probe stores the total
// correction that the depth estimate needs, and the controller copies that total to ingress.
#ifndef WEIR_REPORT_P4
#define WEIR_REPORT_P4

#include "../depth/dequeue.p4"

control Report(inout bridged_metadata_h bridged_md, in departure_t departure, inout report_h report,
               inout MirrorType_t mirror_type) {
    Register<bytes_t, slot_t>(SLOTS) until_report;
    @name(".weir_needed")
    Register<cells_t, slot_t>(SLOTS) totals;

    RegisterAction<bytes_t, slot_t, MirrorType_t>(until_report) count_down = {
        void apply(inout bytes_t left, out MirrorType_t reached) {
            reached = 0;
            if (left <= departure.length) {
                left = departure.report_gap;
                reached = MIRROR_REPORT;
            } else {
                left = left - departure.length;
            }
        }
    };

    RegisterAction<cells_t, slot_t, cells_t>(totals) write = {
        void apply(inout cells_t stored) {
            stored = bridged_md.estimate;
        }
    };

    apply {
        if (departure.source == SOURCE_FEEDBACK) {
            if (bridged_md.probe == 1) {
                mirror_type = MIRROR_REPORT;
            } else {
                mirror_type = count_down.execute(departure.slot);
            }
        }
        if (departure.believes_port) {
            bridged_md.estimate = departure.enq_occupancy - bridged_md.estimate;
        } else {
            bridged_md.estimate = departure.enq_depth - bridged_md.estimate;
        }
        if (departure.source == SOURCE_BRIDGE && bridged_md.probe == 1) {
            write.execute(departure.belief_slot);
        }
        report.setValid();
        report.kind = KIND_REPORT;
        report.port = departure.port;
        report.queue = bridged_md.queue;
        report.depth = departure.deq_depth;
        report.occupancy = departure.occupancy;
    }
}

#endif
