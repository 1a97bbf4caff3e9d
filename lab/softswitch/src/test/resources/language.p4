// Parts of the language that need no controller. The first byte of a packet chooses one, and
// language.stf says what must come out.
#include <core.p4>
#include <v1model.p4>

header op_h { bit<8> code; bit<8> key; }
header short_h { bit<8> value; }
header long_h { bit<16> value; }
header blob_h { varbit<96> bytes; }
header wide_h { bit<136> value; }
header_union either_t { short_h one; long_h two; }

struct headers_t {
    op_h op;
    either_t single;
    either_t[3] many;
    blob_h first;
    blob_h second;
    wide_h wide;
}
struct metadata_t {}

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    state start {
        packet.extract(hdr.op);
        transition select(hdr.op.code) { 1: single; 2: many; 3: blobs; 4: wide; default: accept; }
    }
    state single { packet.extract(hdr.single.one); transition accept; }
    state many {
        transition select(packet.lookahead<bit<8>>()) { 1: one; 2: two; default: accept; }
    }
    state one { packet.extract(hdr.many.next.one); transition many; }
    state two { packet.extract(hdr.many.next.two); transition many; }
    state blobs {
        packet.extract(hdr.first, (bit<32>) hdr.op.key[7:4] * 8);
        packet.extract(hdr.second, (bit<32>) hdr.op.key[3:0] * 8);
        transition accept;
    }
    state wide { packet.extract(hdr.wide); transition accept; }
}

control In(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    register<bit<136>>(2) cells;

    action sum() {
        bit<8> total = 0;
        for (bit<8> i = 0; i != hdr.op.key; i = i + 2) { total = total + i; }
        hdr.op.key = total;
    }
    action send(bit<9> port) { std.egress_spec = port; }
    action flood(bit<16> group) { std.mcast_grp = group; }

    table masked { key = { hdr.op.key: ternary; } actions = { send; flood; } }
    table prefixed { key = { hdr.op.key: lpm; } actions = { send; } }

    apply {
        std.egress_spec = 1;
        if (hdr.op.code == 1) {
            if (hdr.op.key == 1) {
                hdr.single.two.setValid();
                hdr.single.two.value = 0xbeef;
            } else if (hdr.op.key == 2) {
                hdr.single.one.setInvalid();
            } else {
                hdr.many[1] = hdr.single;
            }
            hdr.op.key = hdr.single.isValid() ? 8w0xff : 8w0;
        } else if (hdr.op.code == 2) {
            if (hdr.op.key == 1) { hdr.many.pop_front(1); }
            if (hdr.op.key == 2) { hdr.many.push_front(1); }
            if (std.parser_error == error.StackOutOfBounds) { std.egress_spec = 2; }
        } else if (hdr.op.code == 3) {
            if (hdr.first.bytes != hdr.second.bytes) { std.egress_spec = 2; }
        } else if (hdr.op.code == 4) {
            bit<136> old;
            cells.read(old, (bit<32>) hdr.op.key);
            cells.write((bit<32>) hdr.op.key, hdr.wide.value);
            hdr.wide.value = old;
        } else if (hdr.op.code == 5) {
            sum();
        } else if (hdr.op.code == 6) {
            assert(hdr.op.key != 1);
            assume(hdr.op.key != 2);
        } else if (hdr.op.code == 7) {
            masked.apply();
        } else if (hdr.op.code == 8) {
            prefixed.apply();
        }
    }
}

control Out(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) { apply {} }
control Unchecked(inout headers_t hdr, inout metadata_t meta) { apply {} }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(Parse(), Unchecked(), In(), Out(), Unchecked(), Deparse()) main;
