// The ingress half of the depth bridge (DynaQ, section 4.1): ingress's estimate of each queue's
// depth, for when it learns of departures only through the controller.
//
// In the paper's sketch the estimate only grows between reports, which limits a port to one buffer
// of traffic for each round trip to the controller. Here the estimate drains with time, as the
// scheduler would drain the real queues, and the controller corrects only the error.
#ifndef WEIR_DEPTH_ESTIMATE_P4
#define WEIR_DEPTH_ESTIMATE_P4

#include "../core/messages.p4"
#include "../core/state.p4"

typedef bit<16> weight_t;

#define WEIGHT_FIELD(i) weight_t q##i;
struct weights_t {
    EACH_QUEUE(WEIGHT_FIELD)
}

#define FINE_FIELD(i) fine_bytes_t q##i;
struct weir_estimates_t {
    EACH_QUEUE(FINE_FIELD)
}

#define WEIGHT_PARAMETER(i) , weight_t weight##i
#define SET_WEIGHT(i) weight.q##i = weight##i;

// The budget is the bytes that the port could have sent since the last drain. A strict queue has
// weight 0, and is served from it first.
#define WEIR_READ_ESTIMATE(i) \
    weir_believed.read(estimate.q##i, port.q##i); \
    if (weight.q##i == 0) { \
        served = estimate.q##i - (estimate.q##i |-| budget); \
        estimate.q##i = estimate.q##i - served; \
        budget = budget - served; \
    } else if (estimate.q##i != 0) { \
        backlogged = backlogged + weight.q##i; \
    }

#define DRAIN(i) \
    served = estimate.q##i - (estimate.q##i |-| (portion * (fine_bytes_t) weight.q##i)); \
    estimate.q##i = estimate.q##i - served; \
    budget = budget - served;

// The controller sends the total of all corrections, so a lost or repeated message does no harm. An
// estimate cannot go below zero, so only the bytes really taken off count as corrected. Otherwise
// the next total would add back bytes that were never taken off, and the error would keep growing.
#define CORRECT(i) \
    weir_corrected.read(total, port.q##i); \
    change = correction.total##i - total; \
    if ((signed_bytes_t) change < 0) { \
        change = LOWER(-change, (bytes_t) (estimate.q##i >> RATE_BITS)); \
        estimate.q##i = estimate.q##i - ((fine_bytes_t) change << RATE_BITS); \
        weir_corrected.write(port.q##i, total - change); \
    } else { \
        estimate.q##i = estimate.q##i + ((fine_bytes_t) change << RATE_BITS); \
        weir_corrected.write(port.q##i, correction.total##i); \
    }

#define WEIR_WRITE_ESTIMATE(i) \
    weir_believed.write(port.q##i, estimate.q##i); \
    depth.q##i = (bytes_t) (estimate.q##i >> RATE_BITS);

// Skips queues that the port does not have. Most ports have few, and each step takes time on BMv2.
#define EACH_QUEUE_IN_USE(STEP) \
    STEP(0) STEP(1) \
    if (settings.last_queue >= 2) { \
        STEP(2) STEP(3) \
        if (settings.last_queue >= 4) { STEP(4) STEP(5) STEP(6) STEP(7) } \
    }

// Drains and corrects the estimates, and writes them to `depth`. On a port that does not use the
// bridge, it leaves `bridged` false and `depth` unchanged.
control WeirDepthEstimate(in weir_port_index_t port, in port_settings_t settings, in micros_t now,
                          in correction_h correction, inout bool bridged,
                          inout queue_bytes_t depth) {
    // Budget left over from the last drain, because a queue emptied before it had used its portion.
    register<fine_bytes_t>(PORTS) unspent;
    register<micros_t>(PORTS) newest_report;

    weights_t weight = {0, 0, 0, 0, 0, 0, 0, 0};
    weight_t backlogged = 0;
    fine_bytes_t budget = 0;
    fine_bytes_t portion = 0;

    @name(".weir_believe")
    action set_weights(weight_t weight0 EACH_LATER_QUEUE(WEIGHT_PARAMETER)) {
        bridged = true;
        EACH_QUEUE(SET_WEIGHT)
    }

    @name(".weir_bridge")
    table bridge {
        key = { port.number : exact @name("port"); }
        actions = { set_weights; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS;
    }

    @name(".weir_divide")
    action divide(fraction_t inverse) {
        portion = ((budget >> 10) * (fine_bytes_t) inverse) >> (FRACTION_BITS - 10);
    }

    @name(".weir_portions")
    table portions {
        key = { backlogged : exact @name("weight"); }
        actions = { divide; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 8192;
    }

    apply {
        if (HAS_BRIDGE(settings)) {
            bridge.apply();
        }
        if (bridged) {
            micros_t then;
            weir_believed_at.read(then, port.index);
            unspent.read(budget, port.index);
            micros_t pause = LOWER(now - then, WEIR_MAX_PAUSE);
            budget = budget + (fine_bytes_t) pause * (fine_bytes_t) settings.rate;
            weir_estimates_t estimate = {0, 0, 0, 0, 0, 0, 0, 0};
            fine_bytes_t served;
            EACH_QUEUE_IN_USE(WEIR_READ_ESTIMATE)
            if (budget >= TOTAL(estimate)) {
                estimate = {0, 0, 0, 0, 0, 0, 0, 0};
                budget = 0;
            } else {
                portions.apply();
                EACH_QUEUE_IN_USE(DRAIN)
            }
            unspent.write(port.index, budget);

            if (correction.isValid()) {
                micros_t newest;
                newest_report.read(newest, port.index);
                micros_t lag = now - correction.reported_at;
                if (lag < now - newest) {
                    newest_report.write(port.index, correction.reported_at);
                    weir_bridge_lag.write(port.index, lag);
                    bytes_t total;
                    bytes_t change;
                    EACH_QUEUE_IN_USE(CORRECT)
                }
            }
            EACH_QUEUE_IN_USE(WEIR_WRITE_ESTIMATE)
            weir_believed_at.write(port.index, now);
        }
    }
}

control WeirAddToEstimate(in weir_port_index_t port, in weir_bridged_metadata_t bridged_md) {
    apply {
        fine_bytes_t estimate;
        weir_believed.read(estimate, bridged_md.index);
        estimate = estimate + ((fine_bytes_t) bridged_md.length << RATE_BITS);
        weir_believed.write(bridged_md.index, estimate);
    }
}

#endif
