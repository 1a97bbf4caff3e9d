// The scheduler loop, which gives an unmodified BMv2 a real scheduler. A packet for a looped port
// leaves by LOOP_PORT, with its bridged metadata in a shim header. It waits in a Linux qdisc, and
// then comes back to be dequeued.
#ifndef WEIR_LOOP_P4
#define WEIR_LOOP_P4

#include "messages.p4"

// Sends a packet into the loop if its port is looped. It also sets `full_frame` to that port's
// frame size, even if the port is not managed.
//
// A bare ACK skips the loop if its port holds less than `shortcut` bytes, since it would hardly
// wait. That covers nearly all ACKs, and saves BMv2 a quarter of its passes.
control EnterLoop(in bool is_ip, in bytes_t backlog, inout shim_h shim,
                  inout weir_bridged_metadata_t bridged_md, inout bytes_t full_frame,
                  inout standard_metadata_t std) {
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
            if (!bridged_md.valid || bridged_md.has_payload || !is_ip
                    || backlog >= shortcut_below) {
                shim = {
                    bridged_md.stamp, bridged_md.arrived, bridged_md.arrived_at, ETHERTYPE_WEIR,
                    (bit<16>) std.egress_spec, (bit<8>) bridged_md.queue, 0,
                    (bit<1>) bridged_md.has_payload, (bit<1>) bridged_md.valid,
                    (bit<1>) bridged_md.mark
                };
                bridged_md.valid = false;
                std.egress_spec = LOOP_PORT;
            }
        }
    }
}

control LeaveLoop(inout shim_h shim, inout weir_port_index_t port,
                  inout weir_bridged_metadata_t bridged_md, inout standard_metadata_t std) {
    apply {
        port.number = (port_t) shim.port;
        port.index = (index_t) shim.port;
        bridged_md = {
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
