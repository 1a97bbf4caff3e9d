// A Tofino around Weir's Ingress, Egress and Ghost, on v1model: its clock, its traffic manager's count
// of cells, its mirror and its ghost reports. There is nothing of any scheme here.

// v1model has taken these names.
#define Ingress TofinoIngress
#define Egress TofinoEgress

#include "tofino/egress.p4"
#include "tofino/ingress.p4"

#if __TARGET_TOFINO__ == 2
#define CELL_BYTES 176
#else
#define CELL_BYTES 80
#endif

// The clock begins 30 ms before its low 32 bits wrap.
#define CLOCK(micros) ((micros) * 1000 + (48w1 << 32) - 30000000)

const PortId_t GHOST_PORT = 100;
const bit<32> GHOST_SESSION = 88;
const bit<8> KEPT = 1;

enum bit<3> copy_t { NONE = 0, MOVE = 1, REPORT = 2, SAMPLE = 3, GHOST = 4 }

struct packet_t {
    ghost_intrinsic_metadata_t ghost;
    headers_t hdr;
}

// A clone keeps the fields of its mirror header, side by side.
struct carried_t {
    @field_list(KEPT) bit<3> copy;
    @field_list(KEPT) PortId_t port;
    @field_list(KEPT) queue_t queue;
    @field_list(KEPT) bit<32> first;
    @field_list(KEPT) bit<32> second;
    address_t to;
    bool bypass;
    bit<32> cells;
    bit<32> stamp;
    bit<32> joined;
}

register<bit<32>>(1) tna_pipe;
register<bit<32>>(SLOTS) tna_enqueued;
register<bit<32>>(SLOTS) tna_dequeued;

#define CARRY(what, about_port, about_queue, one, other) \
    meta.copy = copy_t.what; \
    meta.port = about_port; \
    meta.queue = about_queue; \
    meta.first = (bit<32>) (one); \
    meta.second = (bit<32>) (other);

parser ChipParser(packet_in packet, out packet_t all, inout carried_t meta,
                  inout standard_metadata_t std) {
    ParseRecirculated() parse_recirculated;
    ParseFrame() parse_frame;

    state start {
        transition select(std.ingress_port) {
            GHOST_PORT &&& LOCAL_PORT_MASK: ghost;
            RECIRCULATION_PORT &&& LOCAL_PORT_MASK: recirculated;
            default: frame;
        }
    }

    state ghost {
        packet.extract(all.ghost);
        transition accept;
    }

    state recirculated {
        parse_recirculated.apply(packet, all.hdr, meta.to);
        all.hdr.weir.notification.setInvalid();
        transition accept;
    }

    state frame {
        parse_frame.apply(packet, all.hdr.frame, meta.to);
        transition accept;
    }
}

control ChipIngress(inout packet_t all, inout carried_t meta, inout standard_metadata_t std) {
    Ingress() ingress;
#ifdef WEIR_HAS_GHOST
    Ghost() ghost;
#endif

    apply {
        tna_pipe.write(0, (bit<32>) std.ingress_port[8:7]);
        mark_to_drop(std);
#ifdef WEIR_HAS_GHOST
        if (all.ghost.isValid()) {
            ghost.apply(all.ghost);
            return;
        }
#endif
        ingress_metadata_t own;
        own.to = meta.to;
        ingress_intrinsic_metadata_t arrival;
        arrival.ingress_port = std.ingress_port;
        ingress_intrinsic_metadata_from_parser_t parsed;
        parsed.global_tstamp = CLOCK(std.ingress_global_timestamp);
        ingress_intrinsic_metadata_for_deparser_t deparser = {0, 0};
        ingress_intrinsic_metadata_for_tm_t manager = {0, 0, 0};
        ingress.apply(all.hdr, own, arrival, parsed, deparser, manager
#ifdef WEIR_HAS_GHOST
                      , all.ghost
#endif
                      );
        if (deparser.drop_ctl[0:0] == 0) {
            std.egress_spec = manager.ucast_egress_port;
            std.priority = (bit<3>) manager.qid;
            meta.bypass = manager.bypass_egress == 1;
            bit<32> slot = (bit<32>) (std.egress_spec ++ std.priority);
            bit<64> stored = (bit<64>) (std.packet_length + BRIDGED_BYTES + CHECKSUM_BYTES);
            meta.cells = (bit<32>) (((stored + CELL_BYTES - 1) * ((1 << 32) / CELL_BYTES + 1)) >> 32);
            tna_enqueued.read(meta.stamp, slot);
            meta.stamp = meta.stamp + meta.cells;
            tna_enqueued.write(slot, meta.stamp);
            tna_dequeued.read(meta.joined, slot);
            meta.joined = meta.stamp - meta.joined;
#ifdef WEIR_HAS_GHOST
            if (!meta.bypass) {
                CARRY(GHOST, std.egress_spec, std.priority, meta.joined, 0)
                clone_preserving_field_list(CloneType.I2E, GHOST_SESSION, KEPT);
            }
#endif
        }
        // A packet has only one clone, so a move replaces the ghost report. The ghost then learns of
        // this packet at the queue's next change.
        if (deparser.mirror_type == MIRROR_MOVE) {
            CARRY(MOVE, own.move.port, own.move.queue, own.move.own_bit ++ own.move.backlogged, own.move.victim)
            clone_preserving_field_list(CloneType.I2E, (bit<32>) own.session, KEPT);
        }
        // v1model counts every valid header in the packet's length.
        own.move.setInvalid();
    }
}

control ChipEgress(inout packet_t all, inout carried_t meta, inout standard_metadata_t std) {
    Egress() egress;

    apply {
        tna_pipe.write(0, (bit<32>) std.egress_port[8:7]);
        bool is_clone = std.instance_type != 0;
        egress_intrinsic_metadata_t manager = {std.egress_port, 0, 0, 0};
        if (!is_clone) {
            bit<32> slot = (bit<32>) (std.egress_port ++ std.priority);
            bit<32> enqueued;
            tna_enqueued.read(enqueued, slot);
            tna_dequeued.write(slot, meta.stamp);
            manager.enq_qdepth = (bit<19>) meta.joined;
            manager.deq_qdepth = (bit<19>) (enqueued - meta.stamp + meta.cells);
            manager.pkt_length = (bit<16>) (std.packet_length - BRIDGED_BYTES + CHECKSUM_BYTES);
#ifdef WEIR_HAS_GHOST
            if (!meta.bypass) {
                CARRY(GHOST, std.egress_port, std.priority, enqueued - meta.stamp, 0)
                clone_preserving_field_list(CloneType.E2E, GHOST_SESSION, KEPT);
            }
#endif
        } else if (meta.copy == copy_t.GHOST) {
            all.ghost = {0, (bit<18>) meta.first, meta.port[6:0] ++ 1w0 ++ meta.queue, meta.port[8:7]};
        } else if (meta.copy == copy_t.MOVE) {
            all.hdr.weir.move = {
                KIND_MOVE, 0, meta.queue, 0, meta.port, meta.first[15:8], meta.first[7:0], (bid_t) meta.second
            };
        } else if (meta.copy == copy_t.REPORT) {
            all.hdr.weir.report = {KIND_REPORT, 0, meta.queue, 0, meta.port, meta.first, meta.second};
        } else {
            all.hdr.weir.sample = {
                KIND_SAMPLE, 0, meta.queue, 0, meta.port, (units_t) meta.first[31:16],
                (units_t) meta.first[15:0], (bit<16>) meta.second
            };
        }
        if (!is_clone && meta.bypass) {
            return;
        }
        egress_metadata_t own;
        egress_intrinsic_metadata_from_parser_t parsed;
        parsed.global_tstamp = CLOCK(std.egress_global_timestamp);
        egress_intrinsic_metadata_for_deparser_t deparser = {0};
        egress_intrinsic_metadata_for_output_port_t output = {0};
        egress.apply(all.hdr, own, manager, parsed, deparser, output);
        // The chip's egress deparser leaves these out.
        all.hdr.weir.bridged_md.setInvalid();
        all.hdr.weir.sample.setInvalid();
        if (deparser.mirror_type == MIRROR_REPORT) {
            CARRY(REPORT, own.report.port, own.report.queue, own.report.depth, own.report.occupancy)
        } else if (deparser.mirror_type == MIRROR_SAMPLE) {
            CARRY(SAMPLE, own.sample.port, own.sample.queue,
                  (bit<16>) own.sample.offset ++ (bit<16>) own.sample.delta, own.sample.feedback)
        }
        if (deparser.mirror_type != 0) {
            clone_preserving_field_list(CloneType.E2E, (bit<32>) own.session, KEPT);
        }
    }
}

control NoChecksum(inout packet_t all, inout carried_t meta) {
    apply {}
}

control ChipDeparser(packet_out packet, in packet_t all) {
    apply {
        packet.emit(all);
    }
}

V1Switch(ChipParser(), NoChecksum(), ChipIngress(), ChipEgress(), NoChecksum(), ChipDeparser()) main;
