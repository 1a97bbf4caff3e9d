// The cells that a frame takes in the buffer. Ingress is not told a frame's length, so it is worked
// out from the IP header. Any other frame, and a notification, counts as one cell.
#ifndef WEIR_LENGTH_P4
#define WEIR_LENGTH_P4

#include "parser.p4"

// What is stored besides the bytes that IP counts, less one so that the table rounds up.
const bit<16> AROUND_IP = 14 + (bit<16>) (CHECKSUM_BYTES + TICKET_BYTES) - 1;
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
            (false, false, true, _) : from_ipv4(AROUND_IP);
            (false, true, true, _) : from_ipv4(AROUND_IP + VLAN_BYTES);
            (false, false, _, true) : from_ipv6(AROUND_IP + IPV6_BYTES);
            (false, true, _, true) : from_ipv6(AROUND_IP + IPV6_BYTES + VLAN_BYTES);
        }
        const default_action = NoAction;
        size = 8;
    }

    @name(".weir_take")
    action take(cells_t cells) {
        length = cells;
    }

    // Both chips' cells are a multiple of 16 bytes. A miss is a length that no frame has.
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
