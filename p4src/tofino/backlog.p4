// Which of a port's queues are backlogged. DynaQ protects these, and the bridge drains by them.
//
// The set is read before a packet's own depth is known, so a packet that finds its queue's bit wrong
// corrects it by a note. The set is emptied every millisecond, which forgets a queue that has
// stopped; one that has not is back within a note's delay.
#ifndef WEIR_BACKLOG_P4
#define WEIR_BACKLOG_P4

#include "messages.p4"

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
