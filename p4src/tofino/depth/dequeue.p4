// What egress knows of a packet's queue and port. All of a port's packets leave through one pipe,
// so this state needs no syncing.
#ifndef WEIR_DEQUEUE_P4
#define WEIR_DEQUEUE_P4

#include "../core/messages.p4"

struct departure_t {
    PortId_t port;
    shape_t shape;
    source_t source;
    slot_t slot;
    // The index of ingress's depth estimate, and whether that estimate covers the whole port.
    slot_t belief_slot;
    bool believes_port;
    // Whether the queue takes part in the scheduler's rounds. A strict queue does not.
    bool takes_turns;
    bytes_t length;
    // The bytes in a span (see marking/round.p4), from which Dequeue takes this packet's length,
    // and the bytes between two reports.
    bytes_t span;
    bytes_t report_gap;
    // The queue's depth at enqueue, with this packet and without it.
    cells_t enq_depth;
    cells_t depth_ahead;
    // The queue's depth once this packet has left.
    cells_t deq_depth;
    // The sums of each queue's latest deq_depth, over the port and over the pipe.
    cells_t occupancy;
    cells_t pool;
    // The port's occupancy, counting this queue at its enq_depth.
    cells_t enq_occupancy;
    nanos_t sojourn;
}

// Records each queue's depth after its latest departure, and the sums for the port and the pool.
// Assumes that the traffic manager's depths include the packet itself.
control Dequeue(in bridged_metadata_h bridged_md, inout departure_t departure) {
    @name(".weir_depth")
    Register<cells_t, slot_t>(SLOTS) depths;
    Register<cells_t, PortId_t>(PORTS) occupancies;
    Register<cells_t, bit<1>>(1) pipe_total;
    @name(".weir_transmitted")
    Counter<bit<64>, slot_t>(SLOTS, CounterType_t.PACKETS_AND_BYTES) transmitted;

    cells_t change;

    RegisterAction<cells_t, slot_t, cells_t>(depths) replace = {
        void apply(inout cells_t stored, out cells_t difference) {
            difference = departure.deq_depth - stored;
            stored = departure.deq_depth;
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
        departure.depth_ahead = departure.enq_depth |-| bridged_md.length;
        departure.deq_depth = departure.deq_depth |-| bridged_md.length;
        departure.span = departure.span - departure.length;
    }

    action take_growth() {
        departure.enq_occupancy = departure.enq_depth - departure.deq_depth;
    }

    action take_others() {
        departure.enq_occupancy = departure.enq_occupancy + departure.occupancy;
    }

    apply {
        take_packet();
        take_growth();
        transmitted.count(departure.slot, BRIDGED_BYTES + CHECKSUM_BYTES);
        change = replace.execute(departure.slot);
        departure.occupancy = add_to_port.execute(departure.port);
        take_others();
        departure.pool = add_to_pool.execute(0);
    }
}

// Looks up the queue's settings, and copies the length and the depths from the traffic manager.
control LookUpDeparture(in bridged_metadata_h bridged_md, in egress_intrinsic_metadata_t manager,
                        in nanos_t now, inout departure_t departure) {
    COPIER(bytes_t) copy_length;
    COPIER(cells_t) copy_joined;
    COPIER(cells_t) copy_behind;

    @name(".weir_leave")
    action leave(shape_t shape, source_t source, slot_t slot, slot_t belief_slot,
                 bit<1> believes_port, bit<1> takes_turns, bytes_t span, bytes_t report_gap) {
        departure.shape = shape;
        departure.source = source;
        departure.slot = slot;
        departure.belief_slot = belief_slot;
        departure.believes_port = (bool) believes_port;
        departure.takes_turns = (bool) takes_turns;
        departure.span = span;
        departure.report_gap = report_gap;
    }

    @name(".weir_departures")
    table departures {
        key = {
            manager.egress_port : exact @name("port");
            bridged_md.queue : exact @name("queue");
        }
        actions = { leave; @defaultonly NoAction; }
        const default_action = NoAction;
        size = MANAGED_QUEUES;
    }

    // A table has room for 32 bits of hash, so each copy is an action of its own.
    action take_length() {
        departure.length = copy_length.get({manager.pkt_length});
    }

    action take_joined() {
        departure.enq_depth = copy_joined.get({manager.enq_qdepth});
    }

    action take_behind() {
        departure.deq_depth = copy_behind.get({manager.deq_qdepth});
    }

    apply {
        departure.port = manager.egress_port;
        take_length();
        take_joined();
        take_behind();
        departure.sojourn = now - bridged_md.arrived_at;
        departures.apply();
    }
}

#endif
