// Weir for TNA and T2NA: a router, with Weir's queue management on its output ports.
#include "egress.p4"
#include "ingress.p4"

// This makes every variable start as zero. Zeroing one in a control would cost a stage.
@pa_auto_init_metadata
parser IngressParser(packet_in packet, out headers_t hdr, out ingress_metadata_t meta,
                     out ingress_intrinsic_metadata_t arrival) {
    ParseRecirculated() parse_recirculated;
    ParseFrame() parse_frame;

    state start {
        packet.extract(arrival);
        packet.advance(PORT_METADATA_SIZE);
        transition select(arrival.ingress_port) {
            RECIRCULATION_PORT &&& LOCAL_PORT_MASK: recirculated;
            default: frame;
        }
    }

    state recirculated {
        parse_recirculated.apply(packet, hdr, meta.to);
        transition accept;
    }

    state frame {
        parse_frame.apply(packet, hdr.frame, meta.to);
        transition accept;
    }
}

control IngressDeparser(packet_out packet, inout headers_t hdr, in ingress_metadata_t meta,
                        in ingress_intrinsic_metadata_for_deparser_t deparser) {
    Mirror() mirror;

    apply {
        if (deparser.mirror_type == MIRROR_MOVE) {
            mirror.emit<move_h>(meta.session, meta.move);
        }
        packet.emit(hdr.weir.bridged_md);
        packet.emit(hdr.weir.move);
        packet.emit(hdr.weir.report);
        packet.emit(hdr.frame);
    }
}

parser EgressParser(packet_in packet, out headers_t hdr, out egress_metadata_t meta,
                    out egress_intrinsic_metadata_t manager) {
    ParseDeparture() parse;

    state start {
        packet.extract(manager);
        parse.apply(packet, hdr);
        transition accept;
    }
}

control EgressDeparser(packet_out packet, inout headers_t hdr, in egress_metadata_t meta,
                       in egress_intrinsic_metadata_for_deparser_t deparser) {
    Mirror() mirror;

    apply {
        if (deparser.mirror_type == MIRROR_REPORT) {
            mirror.emit<report_h>(meta.session, meta.report);
        } else if (deparser.mirror_type == MIRROR_SAMPLE) {
            mirror.emit<sample_h>(meta.session, meta.sample);
        }
        packet.emit(hdr.weir.notification);
        packet.emit(hdr.frame);
    }
}

Pipeline(IngressParser(), Ingress(), IngressDeparser(), EgressParser(), Egress(), EgressDeparser()
#ifdef WEIR_HAS_GHOST
         , Ghost()
#endif
         ) pipe;

Switch(pipe) main;
