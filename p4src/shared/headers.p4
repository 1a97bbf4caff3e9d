// The standard headers that Weir's own pipelines parse.
#ifndef WEIR_HEADERS_P4
#define WEIR_HEADERS_P4

#include "constants.p4"

header ethernet_h {
    mac_t destination;
    mac_t source;
    bit<16> ether_type;
}

header vlan_h {
    pcp_t pcp;
    bit<1> drop_eligible;
    bit<12> id;
    bit<16> ether_type;
}

const bit<32> ETHERTYPE_BYTES = 2;

// IEEE 802.1Qau: the tag by which a sender finds the flow that a notification is about.
header cn_tag_h {
    bit<16> flow;
    bit<16> ether_type;
}

// Its congestion notification message (CNM), up to the EtherType of the encapsulated frame.
header cnm_h {
    bit<4> version;
    bit<6> reserved;
    bit<6> feedback;
    bit<64> congestion_point;
    bit<16> offset;
    bit<16> delta;
    pcp_t pcp;
    bit<13> padding;
    mac_t destination;
    bit<16> length;
    bit<16> ether_type;
}

header arp_h {
    bit<16> hardware_type;
    bit<16> protocol_type;
    bit<8> hardware_length;
    bit<8> protocol_length;
    bit<16> operation;
    mac_t sender_mac;
    bit<32> sender_ip;
    mac_t target_mac;
    bit<32> target_ip;
}

// The header's length without options, in 32-bit words.
const bit<4> IPV4_BASE_WORDS = 5;

header ipv4_h {
    bit<4> version;
    bit<4> words;
    dscp_t dscp;
    ecn_t ecn;
    bit<16> length;
    bit<16> id;
    bit<2> flags;
    bit<1> more_fragments;
    bit<13> fragment_offset;
    bit<8> ttl;
    bit<8> protocol;
    bit<16> checksum;
    bit<32> source;
    bit<32> destination;
}

header ipv4_options_h {
    varbit<320> options;
}

header ipv6_h {
    bit<4> version;
    dscp_t dscp;
    ecn_t ecn;
    bit<20> flow_label;
    bit<16> payload_length;
    bit<8> next_header;
    bit<8> hop_limit;
    bit<128> source;
    bit<128> destination;
}

// The first word of TCP and of UDP.
header ports_h {
    bit<16> source;
    bit<16> destination;
}

// The rest of TCP's header, as far as its length.
header tcp_h {
    bit<64> numbers;
    bit<4> words;
    bit<4> reserved;
}

#endif
