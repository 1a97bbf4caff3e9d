// Gives an unmodified BMv2 a real scheduler. A packet for a looped port leaves by LOOP_PORT, with
// its ticket in a shim header, waits in a Linux qdisc, and comes back to be dequeued.
#ifndef WEIR_LOOP_P4
#define WEIR_LOOP_P4

#include "messages.p4"

// Gives a looped port's full frame, whether or not the port is managed.
//
// A bare ACK goes straight out if its port holds less than `shortcut` bytes, since it would hardly
// wait. That is nearly all ACKs, and saves BMv2 a quarter of its passes.
control EnterLoop(in bool is_ip, in bytes_t backlog, inout shim_h shim, inout ticket_t ticket,
                  inout bytes_t full_frame, inout standard_metadata_t std) {
    bytes_t shortcut_below = 0;

    @name(".weir_go_round")
    action go_round(bytes_t shortcut, bytes_t frame) {
        shortcut_below = shortcut;
        full_frame = frame;
    }

    @name(".weir_loop")
    table looped {
        key = { std.egress_spec : exact @name("port"); }
        actions = { go_round; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS;
    }

    apply {
        if (looped.apply().hit) {
            // BMv2 drops a packet whose priority is not one of its own queues.
            std.priority = 0;
            if (!ticket.valid || ticket.has_payload || !is_ip || backlog >= shortcut_below) {
                shim = {
                    ticket.stamp, ticket.arrived, ticket.arrived_at, ETHERTYPE_WEIR,
                    (bit<16>) std.egress_spec, (bit<8>) ticket.queue, 0,
                    (bit<1>) ticket.has_payload, (bit<1>) ticket.valid, (bit<1>) ticket.mark
                };
                ticket.valid = false;
                std.egress_spec = LOOP_PORT;
            }
        }
    }
}

control LeaveLoop(inout shim_h shim, inout place_t port, inout ticket_t ticket,
                  inout standard_metadata_t std) {
    apply {
        port.number = (port_t) shim.port;
        port.index = (index_t) shim.port;
        ticket = {
            shim.has_ticket == 1, (queue_t) shim.queue, QUEUE_INDEX(shim.port, shim.queue),
            std.packet_length - SHIM_BYTES,
            shim.stamp, shim.arrived, shim.arrived_at, shim.has_payload == 1, shim.mark == 1
        };
        std.egress_spec = port.number;
        std.mcast_grp = 0;
        shim.setInvalid();
    }
}

#endif
