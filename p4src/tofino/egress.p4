// The egress pipeline: record the departure, mark ECN, report the depth to ingress, and sample for
// QCN. A frame that QCN has sampled comes through again, to be turned into a notification.
#ifndef WEIR_EGRESS_P4
#define WEIR_EGRESS_P4

#include "marking/mark_dequeue.p4"
#include "notification/qcn.p4"
#include "telemetry/report.p4"
#include "router/rewrite.p4"
#include "marking/round.p4"
#include "marking/slope.p4"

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
    LookUpDeparture() departures;
    Dequeue() dequeue;
    Round() round_of;
    Slope() slope;
    Mark() mark;
    WriteCe() write_ce;
    Report() report;
    CellsToUnits() in_units;
    CongestionPoint() congestion_point;
    WriteNotification() write_notification;

    departure_t departure;
    bytes_t clock;
    bit<1> begins;
    bytes_t round;
    bytes_t rise;
    units_t depth;
    bool marks;

    apply {
        meta.session = SYNC_SESSION;
        if (hdr.weir.bridged_md.isValid()) {
            departures.apply(hdr.weir.bridged_md, manager, NANOS(parsed.global_tstamp), departure);
        }
        if (hdr.weir.sample.isValid()) {
            write_notification.apply(hdr);
        } else if (departure.source != SOURCE_NONE) {
            in_units.apply(manager.enq_qdepth[15:0], depth);
            dequeue.apply(hdr.weir.bridged_md, departure);
            round_of.apply(departure, clock, begins, round);
            slope.apply(departure, clock, begins, rise);
            mark.apply(departure, hdr.weir.bridged_md.queue, round, rise, marks);
            if (marks) {
                write_ce.apply(hdr.frame, departure.slot);
            }
            report.apply(hdr.weir.bridged_md, departure, meta.report, deparser.mirror_type);
            congestion_point.apply(hdr.weir.bridged_md, departure, depth, hdr.frame.cnm.isValid(),
                                   meta.sample, deparser.mirror_type);
        }
    }
}

#endif
