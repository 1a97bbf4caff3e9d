// Parses Ethernet, a VLAN tag, a CN-TAG, ARP, IPv4, IPv6 and the ports of TCP and UDP. A congestion
// notification is followed by the start of the sampled frame, which is parsed as far as its IP
// header. IPv4 options stay in the payload.
#ifndef WEIR_PARSER_P4
#define WEIR_PARSER_P4

#include "../core/messages.p4"
#include "../../shared/headers.p4"

struct frame_t {
    ethernet_h ethernet;
    vlan_h vlan;
    cn_tag_h cn_tag;
    cnm_h cnm;
    arp_h arp;
    ipv4_h ipv4;
    ipv6_h ipv6;
    ports_h ports;
}

struct headers_t {
    weir_headers_t weir;
    frame_t frame;
}

// The address that a frame is routed by.
struct address_t {
    bit<32> ipv4;
    bit<128> ipv6;
}

parser ParseFrame(packet_in packet, out frame_t frame, out address_t to) {
#define NETWORK_LAYER \
    ETHERTYPE_IPV4: ipv4; ETHERTYPE_IPV6: ipv6; ETHERTYPE_ARP: arp; ETHERTYPE_CNM: cnm;

    state start {
        packet.extract(frame.ethernet);
        transition select(frame.ethernet.ether_type) {
            NETWORK_LAYER
            ETHERTYPE_VLAN: vlan;
            ETHERTYPE_CN_TAG: cn_tag;
            default: accept;
        }
    }

    state vlan {
        packet.extract(frame.vlan);
        transition select(frame.vlan.ether_type) {
            NETWORK_LAYER
            ETHERTYPE_CN_TAG: cn_tag;
            default: accept;
        }
    }

    state cn_tag {
        packet.extract(frame.cn_tag);
        transition select(frame.cn_tag.ether_type) {
            NETWORK_LAYER
            default: accept;
        }
    }

    state cnm {
        packet.extract(frame.cnm);
        transition select(frame.cnm.ether_type) {
            ETHERTYPE_IPV4: sampled_ipv4;
            ETHERTYPE_IPV6: sampled_ipv6;
            default: accept;
        }
    }

    // A notification is routed to the sampled frame's source, and is classified by that frame's
    // DSCP.
    state sampled_ipv4 {
        packet.extract(frame.ipv4);
        to.ipv4 = frame.ipv4.source;
        transition accept;
    }

    state sampled_ipv6 {
        packet.extract(frame.ipv6);
        to.ipv6 = frame.ipv6.source;
        transition accept;
    }

    state arp {
        packet.extract(frame.arp);
        to.ipv4 = frame.arp.target_ip;
        transition accept;
    }

    // The fragments of a datagram must share a path, and only the first has ports.
    state ipv4 {
        packet.extract(frame.ipv4);
        to.ipv4 = frame.ipv4.destination;
        transition select(frame.ipv4.words, frame.ipv4.more_fragments, frame.ipv4.fragment_offset,
                          frame.ipv4.protocol) {
            (IPV4_BASE_WORDS, 0, 0, PROTOCOL_TCP): ports;
            (IPV4_BASE_WORDS, 0, 0, PROTOCOL_UDP): ports;
            default: accept;
        }
    }

    state ipv6 {
        packet.extract(frame.ipv6);
        to.ipv6 = frame.ipv6.destination;
        transition select(frame.ipv6.next_header) {
            PROTOCOL_TCP: ports;
            PROTOCOL_UDP: ports;
            default: accept;
        }
    }

    state ports {
        packet.extract(frame.ports);
        transition accept;
    }
}

// Parses packets from a recirculation port. No other port is trusted to send Weir's headers.
parser ParseRecirculated(packet_in packet, out headers_t hdr, out address_t to) {
    ParseFrame() frame;

    state start {
        transition select(packet.lookahead<kind_t>()) {
            KIND_MOVE: move;
            KIND_REPORT: report;
            KIND_NOTIFICATION: notification;
            default: accept;
        }
    }

    state move {
        packet.extract(hdr.weir.move);
        transition accept;
    }

    state report {
        packet.extract(hdr.weir.report);
        transition accept;
    }

    state notification {
        packet.extract(hdr.weir.notification);
        frame.apply(packet, hdr.frame, to);
        transition accept;
    }
}

// The egress parser. Moves and reports are not parsed, and pass through egress unchanged.
parser ParseDeparture(packet_in packet, out headers_t hdr) {
    ParseFrame() frame;
    address_t unused;

    state start {
        transition select(packet.lookahead<kind_t>()) {
            KIND_BRIDGED: bridged_md;
            KIND_SAMPLE: sample;
            default: accept;
        }
    }

    state bridged_md {
        packet.extract(hdr.weir.bridged_md);
        transition ethernet;
    }

    state sample {
        packet.extract(hdr.weir.sample);
        transition ethernet;
    }

    state ethernet {
        frame.apply(packet, hdr.frame, unused);
        transition accept;
    }
}

#endif
