// The ingress half of the depth bridge (DynaQ, section 4.1): depth as ingress believes it to be, when
// it learns of departures only through the controller.
//
// As the paper sketches it, the belief only grows between reports, which holds a port to one buffer
// for each round trip to the controller. Here it drains by time, as the scheduler would drain the
// real queues, and the controller corrects only the error.
#ifndef WEIR_BELIEVE_P4
#define WEIR_BELIEVE_P4

#include "messages.p4"
#include "state.p4"

typedef bit<16> weight_t;

#define WEIGHT_FIELD(i) weight_t q##i;
struct weights_t {
    EACH_QUEUE(WEIGHT_FIELD)
}

#define FINE_FIELD(i) fine_bytes_t q##i;
struct beliefs_t {
    EACH_QUEUE(FINE_FIELD)
}

#define WEIGHT_PARAMETER(i) , weight_t weight##i
#define SET_WEIGHT(i) weight.q##i = weight##i;

// A strict queue has no weight, and takes all that it can of the budget.
#define READ_BELIEF(i) \
    weir_believed.read(belief.q##i, port.q##i); \
    if (weight.q##i == 0) { \
        served = belief.q##i - (belief.q##i |-| budget); \
        belief.q##i = belief.q##i - served; \
        budget = budget - served; \
    } else if (belief.q##i != 0) { \
        backlogged = backlogged + weight.q##i; \
    }

#define DRAIN(i) \
    served = belief.q##i - (belief.q##i |-| (portion * (fine_bytes_t) weight.q##i)); \
    belief.q##i = belief.q##i - served; \
    budget = budget - served;

// The controller sends the total of all corrections, so that one that is lost or repeated is harmless.
// A belief cannot go below zero, and only what was taken off counts as corrected. Otherwise the next
// total would give back bytes that were never taken, and the error would feed itself.
#define CORRECT(i) \
    weir_corrected.read(total, port.q##i); \
    change = correction.total##i - total; \
    if ((signed_bytes_t) change < 0) { \
        change = LOWER(-change, (bytes_t) (belief.q##i >> RATE_BITS)); \
        belief.q##i = belief.q##i - ((fine_bytes_t) change << RATE_BITS); \
        weir_corrected.write(port.q##i, total - change); \
    } else { \
        belief.q##i = belief.q##i + ((fine_bytes_t) change << RATE_BITS); \
        weir_corrected.write(port.q##i, correction.total##i); \
    }

#define WRITE_BELIEF(i) \
    weir_believed.write(port.q##i, belief.q##i); \
    depth.q##i = (bytes_t) (belief.q##i >> RATE_BITS);

// Most ports have few queues, and on BMv2 every step costs.
#define EACH_QUEUE_IN_USE(STEP) \
    STEP(0) STEP(1) \
    if (settings.last_queue >= 2) { \
        STEP(2) STEP(3) \
        if (settings.last_queue >= 4) { STEP(4) STEP(5) STEP(6) STEP(7) } \
    }

// Leaves `bridged` false, and the depths alone, on a port that does not use the bridge.
control Believe(in place_t port, in port_settings_t settings, in micros_t now,
                in correction_h correction, inout bool bridged, inout queue_bytes_t depth) {
    // Service that the last drain could not use, because a queue ran out part of the way.
    register<fine_bytes_t>(PORTS) unspent;
    register<micros_t>(PORTS) newest_report;

    weights_t weight = {0, 0, 0, 0, 0, 0, 0, 0};
    weight_t backlogged = 0;
    fine_bytes_t budget = 0;
    fine_bytes_t portion = 0;

    @name(".weir_believe")
    action believe(weight_t weight0 EACH_LATER_QUEUE(WEIGHT_PARAMETER)) {
        bridged = true;
        EACH_QUEUE(SET_WEIGHT)
    }

    @name(".weir_bridge")
    table bridge {
        key = { port.number : exact @name("port"); }
        actions = { believe; @defaultonly NoAction; }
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
            micros_t pause = LOWER(now - then, LONGEST_PAUSE);
            budget = budget + (fine_bytes_t) pause * (fine_bytes_t) settings.rate;
            beliefs_t belief = {0, 0, 0, 0, 0, 0, 0, 0};
            fine_bytes_t served;
            EACH_QUEUE_IN_USE(READ_BELIEF)
            if (budget >= TOTAL(belief)) {
                belief = {0, 0, 0, 0, 0, 0, 0, 0};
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
            EACH_QUEUE_IN_USE(WRITE_BELIEF)
            weir_believed_at.write(port.index, now);
        }
    }
}

control AddToBelief(in place_t port, in ticket_t ticket) {
    apply {
        fine_bytes_t belief;
        weir_believed.read(belief, ticket.index);
        belief = belief + ((fine_bytes_t) ticket.length << RATE_BITS);
        weir_believed.write(ticket.index, belief);
    }
}

#endif
