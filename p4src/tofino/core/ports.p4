// Looks up the settings of the output port and of its queue. A port without an entry is left alone.
#ifndef WEIR_PORTS_P4
#define WEIR_PORTS_P4

#include "types.p4"

control Ports(in nanos_t now, inout port_settings_t port, inout claim_t claim) {
    @name(".weir_manage")
    action manage(source_t source, shape_t shape, bit<32> epoch, bit<1> borrows, cells_t buffer,
                  nanos_t note_mask) {
        port.source = source;
        port.shape = shape;
        port.epoch = epoch;
        port.borrows = (bool) borrows;
        port.sync_slice = now & note_mask;
        claim.free = buffer;
    }

    @name(".weir_ports")
    table ports {
        key = { port.number : exact @name("port"); }
        actions = { manage; @defaultonly NoAction; }
        const default_action = NoAction;
        size = MANAGED_PORTS;
    }

    apply {
        ports.apply();
    }
}

control Queues(in nanos_t now, in PortId_t port, inout queue_settings_t queue, inout claim_t claim) {
    @name(".weir_join")
    action join(slot_t slot, queue_set_t own_bit, cells_t limit, nanos_t drain_mask) {
        queue.slot = slot;
        queue.own_bit = own_bit;
        queue.drain_slice = now & drain_mask;
        claim.limit = limit;
    }

    @name(".weir_queues")
    table queues {
        key = {
            port : exact @name("port");
            queue.id : exact @name("queue");
        }
        actions = { join; @defaultonly NoAction; }
        const default_action = NoAction;
        size = MANAGED_QUEUES;
    }

    apply {
        queues.apply();
    }
}

#endif
