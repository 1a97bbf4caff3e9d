// CEDM's average slope of a queue's depth, sampled when a packet with a payload is dequeued.
//
// P4 cannot divide, so the rise and the run are averaged separately, each with a weight of 1/8. The
// run is in bytes of the port's byte clock. A queue counts as falling when its slope is below
// -C/16. The paper uses 0, but on a flat queue the sign is just noise.
#ifndef WEIR_SLOPE_P4
#define WEIR_SLOPE_P4

#include "../core/state.p4"

const bit<8> SLOPE_WEIGHT_BITS = 3;
const bit<8> FALLING_BITS = 4;

control Slope(in weir_port_index_t port, in weir_bridged_metadata_t bridged_md, in bytes_t depth,
              in bytes_t frame) {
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
        last_clock.read(before, bridged_md.index);
        runs.read(run, bridged_md.index);
        // A dequeue removes at most one frame, so over a run of more than 16 frames the slope
        // cannot be below -C/16. The run is capped there, or one long pause would outweigh the next
        // hundred samples.
        run = run - (run >> SLOPE_WEIGHT_BITS) + LOWER(clock - before, frame << FALLING_BITS);
        last_depth.read(before, bridged_md.index);
        rises.read(rise, bridged_md.index);
        rise = rise - (bytes_t) ((signed_bytes_t) rise >> SLOPE_WEIGHT_BITS) + depth - before;
        last_clock.write(bridged_md.index, clock);
        last_depth.write(bridged_md.index, depth);
        runs.write(bridged_md.index, run);
        rises.write(bridged_md.index, rise);
        weir_falling.write(bridged_md.index,
                           (bit<1>) ((signed_bytes_t) (rise + (run >> FALLING_BITS)) < 0));
    }
}

#endif
