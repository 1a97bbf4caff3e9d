// MQ-ECN's T_round (section 3.3.1). It is measured as the bytes that the port sends while one queue
// sends a span, which is four quanta or more. A stateful ALU cannot multiply an old value by beta,
// so the mean over a span takes the place of the paper's moving average. An empty port's T_round is
// 0.
#ifndef WEIR_ROUND_P4
#define WEIR_ROUND_P4

#include "../depth/dequeue.p4"

// `clock` is the total of bytes that the port has sent before this packet. `begins` is 1 if the
// packet begins a span.
control Round(in departure_t departure, out bytes_t clock, out bit<1> begins, out bytes_t round) {
    Register<bytes_t, PortId_t>(PORTS) clocks;
    Register<signed_t, slot_t>(SLOTS) credits;
    Register<bytes_t, slot_t>(SLOTS) begun_at;
    @name(".weir_round")
    Register<bytes_t, PortId_t>(PORTS) rounds;

    bytes_t elapsed;

    RegisterAction<bytes_t, PortId_t, bytes_t>(clocks) tick = {
        void apply(inout bytes_t sent, out bytes_t before) {
            before = sent;
            sent = sent + departure.length;
        }
    };

    RegisterAction<signed_t, slot_t, bit<1>>(credits) spend = {
        void apply(inout signed_t credit, out bit<1> spent) {
            spent = 0;
            if (credit < (signed_t) departure.length) {
                credit = credit + (signed_t) departure.span;
                spent = 1;
            } else {
                credit = credit - (signed_t) departure.length;
            }
        }
    };

    RegisterAction<signed_t, slot_t, bit<1>>(credits) restart = {
        void apply(inout signed_t credit, out bit<1> spent) {
            credit = (signed_t) departure.span;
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
        clock = tick.execute(departure.port);
        if (departure.depth_ahead == 0) {
            begins = restart.execute(departure.slot);
        } else {
            begins = spend.execute(departure.slot);
        }
        if (begins == 1) {
            elapsed = lap.execute(departure.slot);
        }
        if (departure.occupancy == 0) {
            round = forget.execute(departure.port);
        } else if (departure.takes_turns && departure.depth_ahead != 0) {
            round = sample.execute(departure.port);
        } else {
            round = read.execute(departure.port);
        }
    }
}

#endif
