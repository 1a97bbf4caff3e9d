// How MQ-ECN scales a queue's thresholds (equation 5): K * min(1, part / whole). The comparisons
// are cross-multiplied, since P4 cannot divide.
#ifndef WEIR_SCALE_P4
#define WEIR_SCALE_P4

#include "../core/state.p4"

typedef bit<2> basis_t;

const basis_t BASIS_NONE = 0;
// Basis 1 is rounds: the part is the queue's quantum, and the whole is C * T_round. Basis 2 is for
// schedulers without rounds (section 3.4): the part is the queue's weight, and the whole is the
// total weight of the backlogged queues.
const basis_t BASIS_WEIGHTS = 2;

struct limits_t {
    bytes_t low;
    bytes_t high;
    round_t part;
    basis_t basis;
}

#define WHOLE(limits, measured) \
    (limits.basis == BASIS_NONE || (measured) < limits.part ? limits.part : (measured))
#define PASSES(depth, compared, threshold, limits, whole) \
    ((bit<64>) (depth) * (bit<64>) (whole) compared (bit<64>) (threshold) * (bit<64>) limits.part)

// Buffer shares are proportional to the weights, so they are used in place of the weights.
#define ADD_IF_BACKLOGGED(i) \
    if (settings.strict[i:i] == 0 && (backlog.each.q##i > 0 || queue == i)) { \
        sum = sum + settings.share.q##i; \
    }

// Smooths the weight of the backlogged queues at each arrival, with beta = 3/4 as for T_round.
control WeighBacklog(in weir_port_index_t port, in port_settings_t settings, in backlog_t backlog,
                     in queue_t queue, out round_t smoothed) {
    apply {
        bytes_t sum = 0;
        EACH_QUEUE(ADD_IF_BACKLOGGED)
        weir_backlogged.read(smoothed, port.index);
        smoothed = smoothed - (smoothed >> 2) + (sum << (ROUND_BITS - 2));
        weir_backlogged.write(port.index, smoothed);
    }
}

#endif
