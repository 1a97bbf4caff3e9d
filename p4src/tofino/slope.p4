// CEDM's slope of a queue's depth, over the queue's last span. A queue is falling below about -C/12,
// and not below 0 as in the paper: on a flat queue the sign is noise. That is so when its depth, scaled
// up, has fallen by more than the port's clock has risen.
#ifndef WEIR_SLOPE_P4
#define WEIR_SLOPE_P4

#include "dequeue.p4"

struct slope_t {
    bytes_t height;
    bytes_t rise;
}

// `rise` is negative if the queue is falling.
control Slope(in departure_t out_of, in bytes_t clock, in bit<1> begins, out bytes_t rise) {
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
        height = copy.get({out_of.behind[18:0], (bit<SIXTEEN_CELLS_BITS>) 0});
        add_clock();
        if (begins == 1) {
            rise = update.execute(out_of.slot);
        } else {
            rise = read.execute(out_of.slot);
        }
    }
}

#endif
