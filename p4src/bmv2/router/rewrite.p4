// Changes to the IP header. The IPv4 checksum is updated incrementally (RFC 1624, equation 3), so
// options need no special care, and a header that arrived damaged keeps a wrong checksum.
#ifndef WEIR_REWRITE_P4
#define WEIR_REWRITE_P4

#include "parser.p4"

// The new checksum of a header in which one 16-bit word has changed.
bit<16> adjusted(in bit<16> checksum, in bit<16> before, in bit<16> after) {
    bit<32> sum = (bit<32>) ~checksum + (bit<32>) ~before + (bit<32>) after;
    sum = (sum & 0xffff) + (sum >> 16);
    return ~(bit<16>) (sum + (sum >> 16));
}

control CountHop(inout headers_t hdr) {
    apply {
        if (hdr.ipv4.isValid()) {
            bit<16> before = hdr.ipv4.ttl ++ 8w0;
            hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
            hdr.ipv4.checksum = adjusted(hdr.ipv4.checksum, before, hdr.ipv4.ttl ++ 8w0);
        } else if (hdr.ipv6.isValid()) {
            hdr.ipv6.hop_limit = hdr.ipv6.hop_limit - 1;
        }
    }
}

control WriteEcn(inout headers_t hdr, in ecn_t ecn) {
    apply {
        if (hdr.ipv4.isValid()) {
            hdr.ipv4.checksum = adjusted(hdr.ipv4.checksum, (bit<16>) hdr.ipv4.ecn, (bit<16>) ecn);
            hdr.ipv4.ecn = ecn;
        } else if (hdr.ipv6.isValid()) {
            hdr.ipv6.ecn = ecn;
        }
    }
}

#endif
