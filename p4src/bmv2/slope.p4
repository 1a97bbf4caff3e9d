// CEDM's average slope of a queue's depth, taken at the dequeue of packets with payload.
//
// The rise and the run are averaged apart, each with a weight of 1/8, since P4 cannot divide. The run
// is in bytes of the port's clock. A queue is falling below -C/16, and not below 0 as in the paper:
// on a flat queue the sign is noise.
#ifndef WEIR_SLOPE_P4
#define WEIR_SLOPE_P4

#include "state.p4"

const bit<8> SLOPE_WEIGHT_BITS = 3;
const bit<8> FALLING_BITS = 4;

control Slope(in place_t port, in ticket_t ticket, in bytes_t depth, in bytes_t frame) {
    register<bytes_t>(QUEUES) last_depth;
    register<bytes_t>(QUEUES) last_clock;
    // Each is eight times its average.
    register<bytes_t>(QUEUES) rises;
    register<bytes_t>(QUEUES) runs;

    apply {
        bytes_t clock;
        bytes_t before;
        bytes_t rise;
        bytes_t run;
        weir_byte_clock.read(clock, port.index);
        last_clock.read(before, ticket.index);
        runs.read(run, ticket.index);
        // A queue loses one frame at a dequeue, so over a longer run it cannot be falling. Without the
        // limit, one long pause would outweigh the next hundred samples.
        run = run - (run >> SLOPE_WEIGHT_BITS) + LOWER(clock - before, frame << FALLING_BITS);
        last_depth.read(before, ticket.index);
        rises.read(rise, ticket.index);
        rise = rise - (bytes_t) ((signed_bytes_t) rise >> SLOPE_WEIGHT_BITS) + depth - before;
        last_clock.write(ticket.index, clock);
        last_depth.write(ticket.index, depth);
        runs.write(ticket.index, run);
        rises.write(ticket.index, rise);
        weir_falling.write(ticket.index, (bit<1>) ((signed_bytes_t) (rise + (run >> FALLING_BITS)) < 0));
    }
}

#endif
