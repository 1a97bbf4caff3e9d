// Weir for v1model: a router, with Weir's queue management on its output ports.
#include <core.p4>
#include <v1model.p4>

#include "router/forward.p4"
#include "notification/qcn.p4"
#include "telemetry/offload.p4"

control RouterIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    Forward() forward;
    Describe() describe;
    CountSyn() count_syn;
    WeirIngress() weir;
    CongestionPoint() congestion_point;

    apply {
        if (!IS_WEIRS(hdr.weir)) {
            describe.apply(hdr, meta.traffic);
            forward.apply(hdr, meta.traffic.ports, std);
            if (hdr.syn.isValid() && WEIR_IS_COUNTED(std.ingress_port)) {
                count_syn.apply(hdr, std.ingress_port);
            }
        }
        weir.apply(hdr.weir, meta.weir, meta.traffic, std);
        if (!hdr.cnm.isValid()) {
            congestion_point.apply(meta.weir, std.ingress_port);
        }
    }
}

control RouterEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    WeirEgress() weir;
    WriteEcn() write_ecn;
    WriteNotification() write_notification;

    apply {
        ecn_t ecn = meta.ecn;
        weir.apply(hdr.weir, meta.weir, ecn, std);
        if (ecn != meta.ecn) {
            write_ecn.apply(hdr, ecn);
        } else if (IS_CLONE(std) && meta.weir.cloned.kind == MESSAGE_NOTIFICATION) {
            write_notification.apply(hdr, meta.weir.cloned, std.packet_length);
        }
    }
}

control NoChecksum(inout headers_t hdr, inout metadata_t meta) {
    apply {}
}

V1Switch(Parse(), NoChecksum(), RouterIngress(), RouterEgress(), NoChecksum(), Deparse()) main;
