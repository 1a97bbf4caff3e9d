// The egress half of the depth bridge. At a dequeue, and at most once in each interval, a clone of
// the packet becomes a report to the controller on all of the port's queues.
#ifndef WEIR_REPORT_P4
#define WEIR_REPORT_P4

#include "../depth/depth.p4"
#include "../core/messages.p4"

control RequestReport(in weir_port_index_t port, in micros_t now, inout clone_t cloned) {
    register<micros_t>(PORTS) reported_at;

    bool due = false;

    // An estimate is drained only when a packet arrives. If it is older than `fresh`, no report is
    // sent: the report would show an error that the next arrival removes anyway.
    @name(".weir_report")
    action report(micros_t interval, micros_t fresh) {
        micros_t last;
        micros_t drained;
        reported_at.read(last, port.index);
        weir_believed_at.read(drained, port.index);
        // Ingress runs on another thread, and may be a moment ahead.
        due = now - last >= interval && (now - drained <= fresh || drained - now <= fresh);
    }

    @name(".weir_reports")
    table reports {
        key = { port.number : exact @name("port"); }
        actions = { report; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS;
    }

    apply {
        reports.apply();
        if (due) {
            reported_at.write(port.index, now);
            cloned.kind = MESSAGE_REPORT;
            cloned.port = port.number;
            clone_preserving_field_list(CloneType.E2E, CONTROLLER_SESSION, WEIR_FIELD_LIST);
        }
    }
}

#define WEIR_REPORT_ESTIMATE(i) \
    weir_believed.read(estimate, port.q##i); \
    weir_corrected.read(hdr.report.corrected##i, port.q##i); \
    hdr.report.believed##i = (bytes_t) (estimate >> RATE_BITS); \
    READ_DEPTH_INTO(hdr.report.depth##i, i)

control WriteReport(in port_t number, inout weir_port_index_t port, in micros_t now,
                    inout weir_headers_t hdr) {
    action locate() {
        port.number = number;
        LOCATE_QUEUES
    }

    // A table, so that the indices are computed only once; see weir_port_index_t.
    @hidden
    table location {
        actions = { locate; }
        const default_action = locate;
    }

    apply {
        bytes_t gone;
        fine_bytes_t estimate;
        location.apply();
        hdr.message = {MESSAGE_REPORT, 0, (bit<16>) port.number, (bit<64>) now, ETHERTYPE_WEIR};
        hdr.report.setValid();
        EACH_QUEUE(WEIR_REPORT_ESTIMATE)
        truncate(hdr.message.minSizeInBytes() + hdr.report.minSizeInBytes());
    }
}

#endif
