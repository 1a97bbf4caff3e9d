// The cells that a frame takes in the buffer. Ingress is not told a frame's length, so it is worked
// out from the IP header. Any other frame, and a notification, counts as one cell.
#ifndef WEIR_LENGTH_P4
#define WEIR_LENGTH_P4

#include "../router/parser.p4"

// The bytes that are stored besides the IP packet, less one so that the table rounds up.
const bit<16> OVERHEAD_BYTES = 14 + (bit<16>) (CHECKSUM_BYTES + BRIDGED_BYTES) - 1;
const bit<16> VLAN_BYTES = 4;
const bit<16> IPV6_BYTES = 40;

control Length(in frame_t frame, out cells_t length) {
    bit<16> stored;

    action from_ipv4(bit<16> more) {
        stored = frame.ipv4.length + more;
    }

    action from_ipv6(bit<16> more) {
        stored = frame.ipv6.payload_length + more;
    }

    table layers {
        key = {
            frame.cnm.isValid() : ternary;
            frame.vlan.isValid() : ternary;
            frame.ipv4.isValid() : ternary;
            frame.ipv6.isValid() : ternary;
        }
        actions = { from_ipv4; from_ipv6; @defaultonly NoAction; }
        const entries = {
            (false, false, true, _) : from_ipv4(OVERHEAD_BYTES);
            (false, true, true, _) : from_ipv4(OVERHEAD_BYTES + VLAN_BYTES);
            (false, false, _, true) : from_ipv6(OVERHEAD_BYTES + IPV6_BYTES);
            (false, true, _, true) : from_ipv6(OVERHEAD_BYTES + IPV6_BYTES + VLAN_BYTES);
        }
        const default_action = NoAction;
        size = 8;
    }

    @name(".weir_take")
    action take(cells_t cells) {
        length = cells;
    }

    // On both chips a cell is a multiple of 16 bytes, so the low four bits do not matter. The table
    // has an entry for every length that a frame can have.
    @name(".weir_cells")
    table in_cells {
        key = { stored[15:4] : exact @name("sixteens"); }
        actions = { take; }
        const default_action = take(1);
        size = 1024;
    }

    apply {
        layers.apply();
        in_cells.apply();
    }
}

#endif
