// MQ-ECN's T_round (section 3.3.1), as the bytes that the port sends while a queue sends a span of
// several quanta. A stateful ALU cannot weigh an old value by beta, so the mean over a span, which is
// four rounds or more, stands in for the moving average. An empty port has no round.
#ifndef WEIR_ROUND_P4
#define WEIR_ROUND_P4

#include "dequeue.p4"

// `clock` is all that the port has sent before this packet, and `begins` whether it begins a span.
control Round(in departure_t out_of, out bytes_t clock, out bit<1> begins, out bytes_t round) {
    Register<bytes_t, PortId_t>(PORTS) clocks;
    Register<signed_t, slot_t>(SLOTS) credits;
    Register<bytes_t, slot_t>(SLOTS) begun_at;
    @name(".weir_round")
    Register<bytes_t, PortId_t>(PORTS) rounds;

    bytes_t elapsed;

    RegisterAction<bytes_t, PortId_t, bytes_t>(clocks) tick = {
        void apply(inout bytes_t sent, out bytes_t before) {
            before = sent;
            sent = sent + out_of.length;
        }
    };

    RegisterAction<signed_t, slot_t, bit<1>>(credits) spend = {
        void apply(inout signed_t credit, out bit<1> spent) {
            spent = 0;
            if (credit < (signed_t) out_of.length) {
                credit = credit + (signed_t) out_of.span;
                spent = 1;
            } else {
                credit = credit - (signed_t) out_of.length;
            }
        }
    };

    RegisterAction<signed_t, slot_t, bit<1>>(credits) restart = {
        void apply(inout signed_t credit, out bit<1> spent) {
            credit = (signed_t) out_of.span;
            spent = 1;
        }
    };

    RegisterAction<bytes_t, slot_t, bytes_t>(begun_at) lap = {
        void apply(inout bytes_t then, out bytes_t difference) {
            difference = clock - then;
            then = clock;
        }
    };

    RegisterAction<bytes_t, PortId_t, bytes_t>(rounds) forget = {
        void apply(inout bytes_t stored, out bytes_t result) {
            stored = 0;
            result = stored;
        }
    };

    RegisterAction<bytes_t, PortId_t, bytes_t>(rounds) sample = {
        void apply(inout bytes_t stored, out bytes_t result) {
            if (elapsed != 0) {
                stored = elapsed;
            }
            result = stored;
        }
    };

    RegisterAction<bytes_t, PortId_t, bytes_t>(rounds) read = {
        void apply(inout bytes_t stored, out bytes_t result) {
            result = stored;
        }
    };

    apply {
        clock = tick.execute(out_of.port);
        if (out_of.ahead == 0) {
            begins = restart.execute(out_of.slot);
        } else {
            begins = spend.execute(out_of.slot);
        }
        if (begins == 1) {
            elapsed = lap.execute(out_of.slot);
        }
        if (out_of.occupancy == 0) {
            round = forget.execute(out_of.port);
        } else if (out_of.takes_turns && out_of.ahead != 0) {
            round = sample.execute(out_of.port);
        } else {
            round = read.execute(out_of.port);
        }
    }
}

#endif
