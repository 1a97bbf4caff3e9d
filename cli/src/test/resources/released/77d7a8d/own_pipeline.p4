// A pipeline with forwarding of its own, a table of MAC addresses, and Weir's queue management.
// Each of the five places where Weir comes in is numbered. docs/own-pipeline.md explains them.
#include <core.p4>
#include <v1model.p4>

#include "bmv2/weir.p4"

header ethernet_t { bit<48> destination; bit<48> source; bit<16> ether_type; }

header ipv4_t {
    bit<4> version; bit<4> words; bit<6> dscp; bit<2> ecn; bit<16> length; bit<32> fragment;
    bit<8> ttl; bit<8> protocol; bit<16> checksum; bit<32> source; bit<32> destination;
}

struct headers_t {
    weir_headers_t weir;  // 1. First, since the deparser must emit them first.
    ethernet_t ethernet;
    ipv4_t ipv4;
}

struct metadata_t {
    weir_metadata_t weir;  // 2.
}

parser OwnParser(packet_in packet, out headers_t hdr, inout metadata_t meta,
                 inout standard_metadata_t std) {
    WeirParser() weir;

    state start {
        weir.apply(packet, hdr.weir, std.ingress_port);  // 3. Nothing follows a message.
        transition select(hdr.weir.message.isValid()) { true: accept; false: ethernet; }
    }

    state ethernet {
        packet.extract(hdr.ethernet);
        transition select(hdr.ethernet.ether_type) { 0x0800: ipv4; default: accept; }
    }

    state ipv4 {
        packet.extract(hdr.ipv4);
        transition accept;
    }
}

control OwnIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    WeirIngress() weir;

    action send(bit<9> port) { std.egress_spec = port; }
    action drop() { mark_to_drop(std); }

    table stations {
        key = { hdr.ethernet.destination : exact @name("mac"); }
        actions = { send; drop; }
        default_action = drop;
    }

    apply {
        if (!IS_WEIRS(hdr.weir)) {
            stations.apply();
        }
        // 4. After egress_spec is set. What this pipeline does not parse is 0 or false.
        traffic_t traffic;
        traffic.is_ip = hdr.ipv4.isValid();
        traffic.is_ipv6 = false;
        traffic.dscp = hdr.ipv4.dscp;
        traffic.is_tagged = false;
        traffic.pcp = 0;
        traffic.vlan = 0;
        traffic.source_ipv4 = hdr.ipv4.source;
        traffic.source_ipv6 = 0;
        traffic.destination = hdr.ipv4.destination;
        traffic.ports = 0;
        traffic.payload = hdr.ipv4.length;
        weir.apply(hdr.weir, meta.weir, traffic, std);
    }
}

control OwnEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    WeirEgress() weir;

    apply {
        // 5. For every packet. This pipeline sums no options, so it has no such packet marked.
        bool markable = hdr.ipv4.isValid() && hdr.ipv4.words == 5;
        ecn_t ecn = markable ? hdr.ipv4.ecn : ECN_NOT_ECT;
        weir.apply(hdr.weir, meta.weir, ecn, std);
        if (markable) {
            hdr.ipv4.ecn = ecn;
        }
    }
}

control NoCheck(inout headers_t hdr, inout metadata_t meta) { apply {} }

control Sum(inout headers_t hdr, inout metadata_t meta) {
    apply {
        update_checksum(
            hdr.ipv4.isValid() && hdr.ipv4.words == 5,
            {hdr.ipv4.version, hdr.ipv4.words, hdr.ipv4.dscp, hdr.ipv4.ecn, hdr.ipv4.length,
             hdr.ipv4.fragment, hdr.ipv4.ttl, hdr.ipv4.protocol, hdr.ipv4.source,
             hdr.ipv4.destination},
            hdr.ipv4.checksum, HashAlgorithm.csum16);
    }
}

control OwnDeparser(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(OwnParser(), NoCheck(), OwnIngress(), OwnEgress(), Sum(), OwnDeparser()) main;
