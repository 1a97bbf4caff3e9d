// Keeps the pipes in step: sends move messages, and relays moves and reports from pipe to pipe.
#ifndef WEIR_PIPE_SYNC_P4
#define WEIR_PIPE_SYNC_P4

#include "messages.p4"
#include "../../shared/max_idx.p4"

// Sends a move message in two cases: the packet's queue is near its threshold and there is a victim
// to borrow from, or the queue's bit in the backlogged set is wrong. So a flooding queue stops
// asking to borrow once no victim is left. Whatever the traffic, a pipe sends at most one move for
// a port in each slice of the clock.
control SendMove(in port_settings_t port, in queue_settings_t queue, in claim_t claim,
                 in queue_set_t backlogged, inout move_h move, inout MirrorType_t mirror_type) {
    Register<nanos_t, PortId_t>(PORTS) sent_in;
    // The limit that applied to the queue's last packet, for the controller to show.
    @name(".weir_last_limit")
    Register<cells_t, slot_t>(SLOTS) limits;

    cells_t near;
    queue_set_t was_backlogged;

    RegisterAction<nanos_t, PortId_t, MirrorType_t>(sent_in) take_turn = {
        void apply(inout nanos_t last, out MirrorType_t granted) {
            granted = 0;
            if (last != port.sync_slice) {
                granted = MIRROR_MOVE;
            }
            last = port.sync_slice;
        }
    };

    RegisterAction<cells_t, slot_t, cells_t>(limits) show = {
        void apply(inout cells_t stored) {
            stored = claim.limit;
        }
    };

    action compare() {
        near = near - claim.depth;
    }

    action find_own_bit() {
        was_backlogged = backlogged & queue.own_bit;
    }

    @name(".weir_look_ahead")
    action look_ahead(cells_t less) {
        near = claim.limit + less;
    }

    @name(".weir_margins")
    table margins {
        key = { port.shape : exact @name("shape"); }
        actions = { look_ahead; @defaultonly NoAction; }
        const default_action = NoAction;
        size = SHAPES;
    }

    apply {
        if (port.routed) {
            show.execute(queue.slot);
        }
        margins.apply();
        find_own_bit();
        move.port = port.number;
        move.queue = queue.id;
        move.own_bit = queue.own_bit;
        compare();
        if (claim.depth & BACKLOG_BITS != 0) {
            move.backlogged = queue.own_bit;
        } else {
            move.backlogged = 0;
        }
        if (!port.routed) {
            // A sync message never causes another one.
        } else if (port.borrows && SIGN(near) == NEGATIVE && move.victim != NO_BID) {
            mirror_type = take_turn.execute(port.number);
        } else if (move.backlogged != was_backlogged) {
            move.victim = NO_BID;
            mirror_type = take_turn.execute(port.number);
        }
    }
}

// Handles packets that have no route. Passes a sync message on to the next pipe, or drops it after
// the last pipe. Drops anything else.
control Relay(in ethernet_h ethernet, in PortId_t from,
              inout ingress_intrinsic_metadata_for_tm_t manager, inout bit<3> drop_ctl) {
    @name(".weir_pass_on")
    action pass_on(PortId_t port) {
        manager.ucast_egress_port = port;
        manager.bypass_egress = 1;
    }

    action drop() {
        drop_ctl = 1;
    }

    @name(".weir_relays")
    table relays {
        key = {
            from : exact @name("port");
            ethernet.isValid() : exact @name("frame");
        }
        actions = { pass_on; @defaultonly drop; }
        const default_action = drop;
        size = 4;
    }

    apply {
        relays.apply();
    }
}

#endif
