// A small IPv4 and IPv6 router with ECMP. Sets egress_spec, or drops.
//
// ARP is routed by the address that it asks about, and MAC addresses are left as they are unless
// the route gives the host's. So hosts on one subnet need no setting up. A congestion notification
// is routed by the sampled frame's source address, so it needs no table of MAC addresses.
#ifndef WEIR_FORWARD_P4
#define WEIR_FORWARD_P4

#include "rewrite.p4"
#include "../notification/trunks.p4"

typedef bit<16> group_t;
typedef bit<8> member_t;

const bit<32> ROUTES = 16384;
const bit<32> HASH_RANGE = 0xffffffff;

control Forward(inout headers_t hdr, in bit<32> ports, inout standard_metadata_t std) {
    CheckTrunk() check_trunk;
    CountHop() count_hop;
    bit<32> ipv4_destination = hdr.ipv4.destination;
    bit<128> ipv6_destination = 0;
    group_t chosen_group = 0;
    member_t members = 0;
    member_t member;
    bit<32> own_salt = 0;

    @name(".weir_route_to_port")
    action to_port(port_t port) {
        std.egress_spec = port;
    }

    @name(".weir_route_to_host")
    action to_host(port_t port, mac_t mac) {
        std.egress_spec = port;
        hdr.ethernet.destination = mac;
    }

    @name(".weir_route_to_group")
    action to_group(group_t group, member_t size, bit<32> salt) {
        chosen_group = group;
        members = size;
        own_salt = salt;
    }

    @name(".weir_route_ipv4")
    table ipv4 {
        key = { ipv4_destination : lpm @name("destination"); }
        actions = { to_port; to_host; to_group; @defaultonly NoAction; }
        const default_action = NoAction;
        size = ROUTES;
    }

    @name(".weir_route_ipv6")
    table ipv6 {
        key = { ipv6_destination : lpm @name("destination"); }
        actions = { to_port; to_host; to_group; @defaultonly NoAction; }
        const default_action = NoAction;
        size = ROUTES;
    }

    @name(".weir_route_groups")
    table groups {
        key = {
            chosen_group : exact @name("group");
            member : exact @name("member");
        }
        actions = { to_port; @defaultonly NoAction; }
        const default_action = NoAction;
        size = ROUTES;
    }

    apply {
        mark_to_drop(std);
        if (std.parser_error != error.NoError) {
            return;
        }
        if (hdr.arp.isValid()) {
            ipv4_destination = hdr.arp.target_ip;
        } else if (hdr.cnm.isValid()) {
            bool forged;
            check_trunk.apply(std.ingress_port, forged);
            if (forged) {
                return;
            }
            ipv4_destination = hdr.ipv4.source;
        }
        if (hdr.arp.isValid() || (hdr.ipv4.isValid() && hdr.ipv4.ttl > 1)) {
            ipv4.apply();
        } else if (hdr.ipv6.isValid() && hdr.ipv6.hop_limit > 1) {
            ipv6_destination = hdr.cnm.isValid() ? hdr.ipv6.source : hdr.ipv6.destination;
            ipv6.apply();
        }
        if (members != 0) {
            bit<32> flow = 0;
            if (hdr.ipv4.isValid()) {
                hash(flow, HashAlgorithm.crc32, 32w0,
                     {hdr.ipv4.source, hdr.ipv4.destination, hdr.ipv4.protocol, ports}, HASH_RANGE);
            } else if (hdr.ipv6.isValid()) {
                hash(flow, HashAlgorithm.crc32, 32w0,
                     {hdr.ipv6.source, hdr.ipv6.destination, hdr.ipv6.next_header, ports},
                     HASH_RANGE);
            }
            // CRC is linear, so even with a seed in its input, every tier of a fabric would make
            // the same choice. Multiplying by an odd salt that differs on each switch avoids that.
            member = (member_t) ((((flow * own_salt) >> 16) * (bit<32>) members) >> 16);
            groups.apply();
        }
        if (!hdr.cnm.isValid()) {
            count_hop.apply(hdr);
        }
    }
}

#endif
