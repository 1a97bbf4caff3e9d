// The externs that a controller programs. The first byte of a packet chooses which it meets.
#include <core.p4>
#include <v1model.p4>

header op_h { bit<8> code; bit<8> key; bit<8> value; }

struct headers_t { op_h op; }
struct metadata_t { bit<8> colour; bool special; }
struct pair_t { bit<8> key; bit<8> value; }
enum parity_t { ODD, EVEN }
struct seen_t { bit<8> key; int<8> value; bit<9> port; error failure; parity_t parity; }

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    value_set<pair_t>(2) special;

    state start {
        packet.extract(hdr.op);
        transition select(hdr.op.key, hdr.op.value) { special: found; default: accept; }
    }
    state found { meta.special = true; transition accept; }
}

// p4c warns that it must make up a name for the digest of a tuple.
@diagnostic("mismatch", "disable")
control In(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    action_profile(2) profile;
    action_selector(HashAlgorithm.identity, 16, 8) chooser;
    meter(2, MeterType.packets) by_packets;
    direct_meter<bit<8>>(MeterType.bytes) by_bytes;

    action send(bit<9> port) { std.egress_spec = port; }
    action police() { by_bytes.read(meta.colour); }

    table direct {
        key = { hdr.op.key: exact; }
        actions = { send; }
        implementation = profile;
    }
    table spread {
        key = { hdr.op.key: exact; hdr.op.value: selector; }
        actions = { send; }
        implementation = chooser;
    }
    table policed {
        key = { hdr.op.key: exact; }
        actions = { police; }
        meters = by_bytes;
    }

    apply {
        std.egress_spec = meta.special ? 9w8 : 9w1;
        if (hdr.op.code == 1) {
            direct.apply();
        } else if (hdr.op.code == 2) {
            if (spread.apply().miss) { std.egress_spec = 9; }
        } else if (hdr.op.code == 3) {
            by_packets.execute_meter((bit<32>) hdr.op.key, hdr.op.value);
        } else if (hdr.op.code == 4) {
            policed.apply();
            hdr.op.value = meta.colour;
        } else if (hdr.op.code == 5) {
            parity_t parity = hdr.op.key[0:0] == 1 ? parity_t.ODD : parity_t.EVEN;
            digest<seen_t>(1, { hdr.op.key, (int<8>) hdr.op.value, std.ingress_port, std.parser_error, parity });
        } else if (hdr.op.code == 6) {
            digest(1, { hdr.op.key });
        }
    }
}

control Out(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) { apply {} }
control Unchecked(inout headers_t hdr, inout metadata_t meta) { apply {} }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(Parse(), Unchecked(), In(), Out(), Unchecked(), Deparse()) main;
