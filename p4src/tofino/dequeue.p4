// What egress knows of a packet's queue and port. One pipe sees all that a port sends.
#ifndef WEIR_DEQUEUE_P4
#define WEIR_DEQUEUE_P4

#include "messages.p4"

struct departure_t {
    PortId_t port;
    shape_t shape;
    source_t source;
    slot_t slot;
    // Where ingress keeps its belief, and whether that is of the whole port.
    slot_t belief_slot;
    bool believes_port;
    bool takes_turns;
    bytes_t length;
    // What is left of a span, and of the gap between reports, when this packet begins it.
    bytes_t span;
    bytes_t report_gap;
    // The queue's depth at enqueue, with the packet; ahead of it then; and behind it now.
    cells_t joined;
    cells_t ahead;
    cells_t behind;
    // Sums of `behind`, as each queue last had it.
    cells_t occupancy;
    cells_t pool;
    // The occupancy with this queue as it was at enqueue.
    cells_t crowd;
    nanos_t sojourn;
}

// Keeps each queue's depth as its last packet left it, and their sums. The traffic manager's depths
// are taken to count the packet itself.
control Dequeue(in ticket_h ticket, inout departure_t out_of) {
    @name(".weir_depth")
    Register<cells_t, slot_t>(SLOTS) depths;
    Register<cells_t, PortId_t>(PORTS) occupancies;
    Register<cells_t, bit<1>>(1) pipe_total;
    @name(".weir_transmitted")
    Counter<bit<64>, slot_t>(SLOTS, CounterType_t.PACKETS_AND_BYTES) transmitted;

    cells_t change;

    RegisterAction<cells_t, slot_t, cells_t>(depths) replace = {
        void apply(inout cells_t stored, out cells_t difference) {
            difference = out_of.behind - stored;
            stored = out_of.behind;
        }
    };

    RegisterAction<cells_t, PortId_t, cells_t>(occupancies) add_to_port = {
        void apply(inout cells_t stored, out cells_t result) {
            stored = stored + change;
            result = stored;
        }
    };

    RegisterAction<cells_t, bit<1>, cells_t>(pipe_total) add_to_pool = {
        void apply(inout cells_t stored, out cells_t result) {
            stored = stored + change;
            result = stored;
        }
    };

    action take_packet() {
        out_of.ahead = out_of.joined |-| ticket.length;
        out_of.behind = out_of.behind |-| ticket.length;
        out_of.span = out_of.span - out_of.length;
    }

    action take_growth() {
        out_of.crowd = out_of.joined - out_of.behind;
    }

    action take_others() {
        out_of.crowd = out_of.crowd + out_of.occupancy;
    }

    apply {
        take_packet();
        take_growth();
        transmitted.count(out_of.slot, TICKET_BYTES + CHECKSUM_BYTES);
        change = replace.execute(out_of.slot);
        out_of.occupancy = add_to_port.execute(out_of.port);
        take_others();
        out_of.pool = add_to_pool.execute(0);
    }
}

// Looks up the queue's settings, and takes in what the traffic manager says.
control Departures(in ticket_h ticket, in egress_intrinsic_metadata_t manager, in nanos_t now,
                   inout departure_t out_of) {
    COPIER(bytes_t) copy_length;
    COPIER(cells_t) copy_joined;
    COPIER(cells_t) copy_behind;

    @name(".weir_leave")
    action leave(shape_t shape, source_t source, slot_t slot, slot_t belief_slot,
                 bit<1> believes_port, bit<1> takes_turns, bytes_t span, bytes_t report_gap) {
        out_of.shape = shape;
        out_of.source = source;
        out_of.slot = slot;
        out_of.belief_slot = belief_slot;
        out_of.believes_port = (bool) believes_port;
        out_of.takes_turns = (bool) takes_turns;
        out_of.span = span;
        out_of.report_gap = report_gap;
    }

    @name(".weir_departures")
    table departures {
        key = {
            manager.egress_port : exact @name("port");
            ticket.queue : exact @name("queue");
        }
        actions = { leave; @defaultonly NoAction; }
        const default_action = NoAction;
        size = MANAGED_QUEUES;
    }

    // A table has room for 32 bits of hash, so each copy is an action of its own.
    action take_length() {
        out_of.length = copy_length.get({manager.pkt_length});
    }

    action take_joined() {
        out_of.joined = copy_joined.get({manager.enq_qdepth});
    }

    action take_behind() {
        out_of.behind = copy_behind.get({manager.deq_qdepth});
    }

    apply {
        out_of.port = manager.egress_port;
        take_length();
        take_joined();
        take_behind();
        out_of.sojourn = now - ticket.arrived_at;
        departures.apply();
    }
}

#endif
