// Changes to the IP header. The IPv4 checksum is updated incrementally (RFC 1624, equation 3), so
// options need not be parsed. The tables pick out the cases that have an end-around carry.
#ifndef WEIR_REWRITE_P4
#define WEIR_REWRITE_P4

#include "parser.p4"

control CountHop(inout frame_t frame) {
    action count_hop(bit<16> adjustment) {
        frame.ipv4.ttl = frame.ipv4.ttl - 1;
        frame.ipv4.checksum = frame.ipv4.checksum + adjustment;
    }

    table hop {
        key = { frame.ipv4.checksum : ternary; }
        actions = { count_hop; }
        const entries = {
            0xff00 &&& 0xff00 : count_hop(0x0101);
            0xfeff : count_hop(0x0101);
        }
        const default_action = count_hop(0x0100);
        size = 8;
    }

    apply {
        if (frame.ipv4.isValid()) {
            hop.apply();
        } else if (frame.ipv6.isValid()) {
            frame.ipv6.hop_limit = frame.ipv6.hop_limit - 1;
        }
    }
}

// Marks an ECT packet, and leaves any other as it is.
control WriteCe(inout frame_t frame, in slot_t slot) {
    @name(".weir_marked")
    Counter<bit<64>, slot_t>(SLOTS, CounterType_t.PACKETS_AND_BYTES) marked;

    action mark_ipv4(bit<16> adjustment) {
        frame.ipv4.ecn = ECN_CE;
        frame.ipv4.checksum = frame.ipv4.checksum + adjustment;
        marked.count(slot, BRIDGED_BYTES + CHECKSUM_BYTES);
    }

    action mark_ipv6() {
        frame.ipv6.ecn = ECN_CE;
        marked.count(slot, BRIDGED_BYTES + CHECKSUM_BYTES);
    }

    table congestion {
        key = {
            frame.cnm.isValid() : ternary;
            frame.ipv4.isValid() : ternary;
            frame.ipv4.ecn : ternary;
            frame.ipv4.checksum : ternary;
            frame.ipv6.isValid() : ternary;
            frame.ipv6.ecn : ternary;
        }
        actions = { mark_ipv4; mark_ipv6; @defaultonly NoAction; }
        const entries = {
            (false, true, 1, 0 &&& 0xfffe, _, _) : mark_ipv4(0xffff - 2);
            (false, true, 1, _, _, _) : mark_ipv4(0xffff - 1);
            (false, true, 2, 0, _, _) : mark_ipv4(0xffff - 1);
            (false, true, 2, _, _, _) : mark_ipv4(0xffff);
            (false, _, _, _, true, 1) : mark_ipv6();
            (false, _, _, _, true, 2) : mark_ipv6();
        }
        const default_action = NoAction;
        size = 8;
    }

    apply {
        congestion.apply();
    }
}

#endif
