// The way of a packet through egress.
#ifndef WEIR_EGRESS_P4
#define WEIR_EGRESS_P4

#include "mark.p4"
#include "notify.p4"
#include "report.p4"
#include "rewrite.p4"
#include "round.p4"
#include "slope.p4"

struct egress_metadata_t {
    report_h report;
    sample_h sample;
    MirrorId_t session;
}

control Egress(inout headers_t hdr, inout egress_metadata_t meta,
               in egress_intrinsic_metadata_t manager,
               in egress_intrinsic_metadata_from_parser_t parsed,
               inout egress_intrinsic_metadata_for_deparser_t deparser,
               inout egress_intrinsic_metadata_for_output_port_t output) {
    Departures() departures;
    Dequeue() dequeue;
    Round() round_of;
    Slope() slope;
    Mark() mark;
    WriteCe() write_ce;
    Report() report;
    InUnits() in_units;
    CongestionPoint() congestion_point;
    WriteNotification() write_notification;

    departure_t out_of;
    bytes_t clock;
    bit<1> begins;
    bytes_t round;
    bytes_t rise;
    units_t depth;
    bool marks;

    apply {
        meta.session = NOTE_SESSION;
        if (hdr.weir.ticket.isValid()) {
            departures.apply(hdr.weir.ticket, manager, parsed.global_tstamp[31:0], out_of);
            }
        if (hdr.weir.sample.isValid()) {
            write_notification.apply(hdr);
        } else if (out_of.source != SOURCE_NONE) {
            in_units.apply(manager.enq_qdepth[15:0], depth);
            dequeue.apply(hdr.weir.ticket, out_of);
            round_of.apply(out_of, clock, begins, round);
            slope.apply(out_of, clock, begins, rise);
            mark.apply(out_of, hdr.weir.ticket.queue, round, rise, marks);
            if (marks) {
                write_ce.apply(hdr.frame, out_of.slot);
            }
            report.apply(hdr.weir.ticket, out_of, meta.report, deparser.mirror_type);
            congestion_point.apply(hdr.weir.ticket, out_of, depth, hdr.frame.cnm.isValid(),
                                   meta.sample, deparser.mirror_type);
        }
    }
}

#endif
