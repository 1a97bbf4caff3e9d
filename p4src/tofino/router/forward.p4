// A small IPv4 and IPv6 router with ECMP. Writes the output port, and whether a route was found.
//
// ARP is routed by the address that it asks about, and a congestion notification by the sampled
// frame's source. MAC addresses are left as they are, unless the route gives the host's.
#ifndef WEIR_FORWARD_P4
#define WEIR_FORWARD_P4

#include "rewrite.p4"
#include "../notification/trunks.p4"

typedef bit<16> group_t;
typedef bit<8> bucket_t;

const bit<32> IPV4_ROUTES = 4096;
const bit<32> IPV6_ROUTES = 1024;
const bit<32> BUCKETS = 16384;

// A sync message has no frame to route. Its port is read from its header.
control Forward(inout frame_t frame, in weir_headers_t weir, in address_t to, in PortId_t from,
                inout PortId_t output, inout bool routed) {
    CheckTrunk() check_trunk;
    CountHop() count_hop;
    Hash<bucket_t>(HashAlgorithm_t.CRC16) hash_ipv4;
    Hash<bucket_t>(HashAlgorithm_t.CRC16) hash_ipv6;
    group_t chosen_group;
    bucket_t bucket;
    bool forged;

    @name(".weir_route_to_port")
    action to_port(PortId_t port) {
        output = port;
        routed = true;
    }

    @name(".weir_route_to_host")
    action to_host(PortId_t port, mac_t mac) {
        to_port(port);
        frame.ethernet.destination = mac;
    }

    @name(".weir_route_to_group")
    action to_group(group_t group) {
        chosen_group = group;
    }

    @name(".weir_route_ipv4")
    table ipv4 {
        key = { to.ipv4 : lpm @name("destination"); }
        actions = { to_port; to_host; to_group; @defaultonly NoAction; }
        const default_action = NoAction;
        size = IPV4_ROUTES;
    }

    @name(".weir_route_ipv6")
    table ipv6 {
        key = { to.ipv6 : lpm @name("destination"); }
        actions = { to_port; to_host; to_group; @defaultonly NoAction; }
        const default_action = NoAction;
        size = IPV6_ROUTES;
    }

    // Each switch maps hash buckets to ports in a different order, so that the tiers of a fabric do
    // not all make the same choice.
    @name(".weir_route_groups")
    table groups {
        key = {
            chosen_group : exact @name("group");
            bucket : exact @name("member");
        }
        actions = { to_port; @defaultonly NoAction; }
        const default_action = NoAction;
        size = BUCKETS;
    }

    apply {
        if (frame.cnm.isValid()) {
            check_trunk.apply(from, forged);
        }
        if (frame.ipv4.isValid()) {
            bucket = hash_ipv4.get({frame.ipv4.source, frame.ipv4.destination, frame.ipv4.protocol,
                                    frame.ports.source, frame.ports.destination});
        } else if (frame.ipv6.isValid()) {
            bucket = hash_ipv6.get({frame.ipv6.source[63:0], frame.ipv6.destination[63:0],
                                    frame.ports.source, frame.ports.destination});
        }
        if (weir.move.isValid()) {
            output = weir.move.port;
        } else if (weir.report.isValid()) {
            output = weir.report.port;
        } else if (frame.ipv6.isValid()) {
            if (frame.ipv6.hop_limit[7:1] != 0) {
                ipv6.apply();
            }
        } else if (frame.arp.isValid() || (frame.ipv4.isValid() && frame.ipv4.ttl[7:1] != 0)) {
            ipv4.apply();
        }
        // The route is looked up in parallel with the check for a forged notification, so that it
        // need not wait for it. It is cancelled here if the check failed.
        if (forged) {
            output = 0;
            routed = false;
        } else {
            groups.apply();
        }
        if (!frame.cnm.isValid()) {
            count_hop.apply(frame);
        }
    }
}

#endif
