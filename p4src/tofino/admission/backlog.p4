// The set of a port's queues that are backlogged. DynaQ protects these queues, and the bridge works
// out each queue's drain rate from the set.
//
// The set is read before the depth of the packet's queue is known. So a packet that finds its
// queue's bit wrong corrects it with a sync message. The set is cleared every millisecond, which
// removes queues that have gone idle. A queue that is still busy is added again by its next sync
// message.
#ifndef WEIR_BACKLOG_P4
#define WEIR_BACKLOG_P4

#include "../core/messages.p4"

struct backlog_t {
    queue_set_t queues;
    bit<8> slice;
}

control Backlog(in PortId_t port, in bit<8> slice, in move_h move, inout queue_set_t backlogged) {
    Register<backlog_t, PortId_t>(PORTS) sets;

    RegisterAction<backlog_t, PortId_t, queue_set_t>(sets) read = {
        void apply(inout backlog_t set, out queue_set_t result) {
            if (set.slice != slice) {
                set.queues = 0;
                set.slice = slice;
            }
            result = set.queues;
        }
    };

    RegisterAction<backlog_t, PortId_t, queue_set_t>(sets) add = {
        void apply(inout backlog_t set) {
            set.queues = set.queues | move.own_bit;
        }
    };

    RegisterAction<backlog_t, PortId_t, queue_set_t>(sets) remove = {
        void apply(inout backlog_t set) {
            set.queues = set.queues & ~move.own_bit;
        }
    };

    apply {
        if (!move.isValid()) {
            backlogged = read.execute(port);
        } else if (move.backlogged != 0) {
            add.execute(port);
        } else {
            remove.execute(port);
        }
    }
}

#endif
