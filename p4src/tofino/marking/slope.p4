// CEDM's slope of a queue's depth, measured over the queue's last span (see round.p4).
//
// A queue counts as falling when its slope is below about -C/12. The paper uses 0, but on a flat
// queue the sign is just noise. To test this without dividing, the depth is scaled up and added to
// the bytes that the port has sent. The queue is falling if that sum went down over the span.
#ifndef WEIR_SLOPE_P4
#define WEIR_SLOPE_P4

#include "../depth/dequeue.p4"

struct slope_t {
    bytes_t height;
    bytes_t rise;
}

// `rise` is negative if the queue is falling.
control Slope(in departure_t departure, in bytes_t clock, in bit<1> begins, out bytes_t rise) {
    Register<slope_t, slot_t>(SLOTS) slopes;

    COPIER(bytes_t) copy;
    bytes_t height;

    RegisterAction<slope_t, slot_t, bytes_t>(slopes) update = {
        void apply(inout slope_t slope, out bytes_t result) {
            slope.rise = height - slope.height;
            slope.height = height;
            result = slope.rise;
        }
    };

    RegisterAction<slope_t, slot_t, bytes_t>(slopes) read = {
        void apply(inout slope_t slope, out bytes_t result) {
            result = slope.rise;
        }
    };

    action add_clock() {
        height = height + clock;
    }

    apply {
        height = copy.get({departure.deq_depth[18:0], (bit<SIXTEEN_CELLS_BITS>) 0});
        add_clock();
        if (begins == 1) {
            rise = update.execute(departure.slot);
        } else {
            rise = read.execute(departure.slot);
        }
    }
}

#endif
