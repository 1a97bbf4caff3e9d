// Parses Ethernet, a VLAN tag, a CN-TAG, ARP, IPv4 with options, IPv6, TCP and UDP. A congestion
// notification is followed by the start of the sampled frame, which is parsed as far as its IP
// header.
#ifndef WEIR_PARSER_P4
#define WEIR_PARSER_P4

#include "../../shared/headers.p4"
#include "../weir.p4"

error { IPv4HeaderTooShort }

const bit<8> TCP_SYN = 0x02;

// What follows tcp_h. It is parsed only in a SYN.
header syn_h {
    bit<8> flags;
    bit<16> window;
    bit<16> checksum;
}

struct headers_t {
    weir_headers_t weir;
    ethernet_h ethernet;
    vlan_h vlan;
    cn_tag_h cn_tag;
    cnm_h cnm;
    arp_h arp;
    ipv4_h ipv4;
    ipv4_options_h ipv4_options;
    ipv6_h ipv6;
    ports_h ports;
    tcp_h tcp;
    syn_h syn;
}

struct metadata_t {
    weir_metadata_t weir;
    traffic_t traffic;
    ecn_t ecn;
}

// Fills in traffic_t from the headers. v1model's metadata starts as zeros, so the fields of absent
// headers are left alone.
control Describe(in headers_t hdr, inout traffic_t traffic) {
    apply {
        if (hdr.ipv4.isValid()) {
            traffic.is_ip = true;
            traffic.dscp = hdr.ipv4.dscp;
            traffic.source_ipv4 = hdr.ipv4.source;
            traffic.destination = hdr.ipv4.destination;
            traffic.payload = hdr.ipv4.length |-| ((bit<16>) hdr.ipv4.words << 2);
        } else if (hdr.ipv6.isValid()) {
            traffic.is_ip = true;
            traffic.is_ipv6 = true;
            traffic.dscp = hdr.ipv6.dscp;
            traffic.source_ipv6 = hdr.ipv6.source;
            traffic.destination = hdr.ipv6.destination[31:0];
            traffic.payload = hdr.ipv6.payload_length;
        }
        if (hdr.tcp.isValid()) {
            traffic.payload = traffic.payload |-| ((bit<16>) hdr.tcp.words << 2);
        }
        if (hdr.ports.isValid()) {
            traffic.ports = hdr.ports.source ++ hdr.ports.destination;
        }
        if (hdr.vlan.isValid()) {
            traffic.is_tagged = true;
            traffic.pcp = hdr.vlan.pcp;
            traffic.vlan = hdr.vlan.id;
        }
    }
}

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta,
             inout standard_metadata_t std) {
    WeirParser() weir;

    state start {
        weir.apply(packet, hdr.weir, std.ingress_port);
        transition select(hdr.weir.message.isValid()) {
            true: accept;
            false: ethernet;
        }
    }

#define NETWORK_LAYER \
    ETHERTYPE_IPV4: ipv4; ETHERTYPE_IPV6: ipv6; ETHERTYPE_ARP: arp; ETHERTYPE_CNM: cnm;

    state ethernet {
        packet.extract(hdr.ethernet);
        transition select(hdr.ethernet.ether_type) {
            NETWORK_LAYER
            ETHERTYPE_VLAN: vlan;
            ETHERTYPE_CN_TAG: cn_tag;
            default: accept;
        }
    }

    state vlan {
        packet.extract(hdr.vlan);
        transition select(hdr.vlan.ether_type) {
            NETWORK_LAYER
            ETHERTYPE_CN_TAG: cn_tag;
            default: accept;
        }
    }

    state cn_tag {
        packet.extract(hdr.cn_tag);
        transition select(hdr.cn_tag.ether_type) {
            NETWORK_LAYER
            default: accept;
        }
    }

    state cnm {
        packet.extract(hdr.cnm);
        transition select(hdr.cnm.ether_type) {
            ETHERTYPE_IPV4: sampled_ipv4;
            ETHERTYPE_IPV6: sampled_ipv6;
            default: accept;
        }
    }

    // A notification is classified by the sampled frame's DSCP, and is never marked.
    state sampled_ipv4 {
        packet.extract(hdr.ipv4);
        transition accept;
    }

    state sampled_ipv6 {
        packet.extract(hdr.ipv6);
        transition accept;
    }

    state arp {
        packet.extract(hdr.arp);
        transition accept;
    }

    state ipv4 {
        packet.extract(hdr.ipv4);
        meta.ecn = hdr.ipv4.ecn;
        transition select(hdr.ipv4.words) {
            IPV4_BASE_WORDS: ipv4_payload;
            default: ipv4_options;
        }
    }

    state ipv4_options {
        verify(hdr.ipv4.words > IPV4_BASE_WORDS, error.IPv4HeaderTooShort);
        packet.extract(hdr.ipv4_options, (bit<32>) (hdr.ipv4.words - IPV4_BASE_WORDS) << 5);
        transition ipv4_payload;
    }

    // The fragments of a datagram must share a path, and only the first has ports.
    state ipv4_payload {
        transition select(hdr.ipv4.more_fragments, hdr.ipv4.fragment_offset, hdr.ipv4.protocol) {
            (0, 0, PROTOCOL_TCP): tcp;
            (0, 0, PROTOCOL_UDP): udp;
            default: accept;
        }
    }

    state ipv6 {
        packet.extract(hdr.ipv6);
        meta.ecn = hdr.ipv6.ecn;
        transition select(hdr.ipv6.next_header) {
            PROTOCOL_TCP: tcp;
            PROTOCOL_UDP: udp;
            default: accept;
        }
    }

    state udp {
        packet.extract(hdr.ports);
        transition accept;
    }

    state tcp {
        packet.extract(hdr.ports);
        packet.extract(hdr.tcp);
        transition select(packet.lookahead<bit<8>>()) {
            TCP_SYN &&& TCP_SYN: syn;
            default: accept;
        }
    }

    state syn {
        packet.extract(hdr.syn);
        transition accept;
    }
}

control Deparse(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

#endif
