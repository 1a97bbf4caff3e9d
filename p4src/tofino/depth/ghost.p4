// Tofino 2's ghost thread. The traffic manager reports each change of a queue's depth to it, in
// every pipe. It writes the queues' depths and the ports' occupancies, and ingress reads them.
#ifndef WEIR_GHOST_P4
#define WEIR_GHOST_P4

#include "../core/types.p4"

Register<cells_t, slot_t>(SLOTS) weir_ghost_depth;
Register<cells_t, PortId_t>(PORTS) weir_ghost_occupancy;

control Ghost(in ghost_intrinsic_metadata_t ghost) {
    slot_t own_slot;
    PortId_t own_port;
    cells_t depth;
    cells_t change;

    RegisterAction<cells_t, slot_t, cells_t>(weir_ghost_depth) replace = {
        void apply(inout cells_t stored, out cells_t difference) {
            difference = depth - stored;
            stored = depth;
        }
    };

    RegisterAction<cells_t, PortId_t, cells_t>(weir_ghost_occupancy) add = {
        void apply(inout cells_t stored) {
            stored = stored + change;
        }
    };

    @name(".weir_locate")
    action locate(PortId_t port, slot_t slot) {
        own_port = port;
        own_slot = slot;
        depth = (cells_t) ghost.qlength;
    }

    // The traffic manager numbers its queues within a pipe, and not within a port.
    @name(".weir_ghost_queues")
    table queues {
        key = {
            ghost.pipe_id : exact @name("pipe");
            ghost.qid : exact @name("qid");
        }
        actions = { locate; @defaultonly NoAction; }
        const default_action = NoAction;
        size = MANAGED_QUEUES;
    }

    apply {
        if (queues.apply().hit) {
            change = replace.execute(own_slot);
            add.execute(own_port);
        }
    }
}

control ReadGhost(in PortId_t port, in slot_t slot, inout cells_t depth, inout cells_t occupancy) {
    RegisterAction<cells_t, slot_t, cells_t>(weir_ghost_depth) read_depth = {
        void apply(inout cells_t stored, out cells_t result) {
            result = stored;
        }
    };

    RegisterAction<cells_t, PortId_t, cells_t>(weir_ghost_occupancy) read_occupancy = {
        void apply(inout cells_t stored, out cells_t result) {
            result = stored;
        }
    };

    apply {
        depth = read_depth.execute(slot);
        occupancy = read_occupancy.execute(port);
    }
}

#endif
