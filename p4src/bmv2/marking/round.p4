// MQ-ECN's T_round (section 3.3.1), kept as C * T_round in weir_round.
//
// P4 cannot see the scheduler's state, so each queue keeps its own copy of the scheduler's credit,
// updated from the lengths of the packets that it dequeues. Time is measured by the port's byte
// clock, since v1model's whole microseconds are too coarse at 10 Gbit/s. The powers of beta come
// from tables, since P4 cannot divide.
#ifndef WEIR_ROUND_P4
#define WEIR_ROUND_P4

#include "../core/state.p4"

typedef bit<8> turns_t;
#define DIVIDE(value, inverse) (((bit<64>) (value) * (bit<64>) (inverse)) >> 32)

const bit<64> WEIR_MAX_TURNS = 255;

// Multiplies T_round by beta for each whole T_idle for which the port has had nothing to send.
// T_idle is the time of one full frame.
control AgeRound(in weir_port_index_t port, in port_settings_t settings, in micros_t now,
                 in bool arriving, out round_t round) {
    turns_t periods;
    fraction_t kept = 0;

    @name(".weir_decay")
    action decay(fraction_t keep) {
        kept = keep;
    }

    @name(".weir_idle_decay")
    table idle_decay {
        key = { periods : exact @name("periods"); }
        actions = { decay; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 256;
    }

    action age() {
        weir_round.read(round, port.index);
        round = SCALE(round, kept);
        weir_round.write(port.index, round);
        weir_last_sent_at.write(port.index, now);
        weir_last_sent_length.write(port.index, 0);
    }

    apply {
        micros_t sent_at;
        bytes_t length;
        weir_last_sent_at.read(sent_at, port.index);
        weir_last_sent_length.read(length, port.index);
        bit<64> passed = BYTES_IN(now - sent_at, settings.rate);
        weir_round.read(round, port.index);
        if (passed >= (bit<64>) length + (bit<64>) settings.frame) {
            bit<64> unused =
                LOWER(passed - (bit<64>) length, WEIR_MAX_TURNS * (bit<64>) settings.frame);
            periods = (turns_t) DIVIDE(unused, settings.frame_inverse);
            idle_decay.apply();
            // Only a packet stores the aged value. A read by the controller must not change it.
            if (arriving) {
                age();
            } else {
                round = SCALE(round, kept);
            }
        }
    }
}

// Takes a sample of T_round when a queue's turn ends. Strict queues have no entry and no turns.
control SampleRound(in weir_port_index_t port, in weir_bridged_metadata_t bridged_md,
                    in bytes_t remaining, in micros_t now) {
    register<bytes_t>(QUEUES) credit;
    // Turns that have begun since the queue's last sample.
    register<turns_t>(QUEUES) unsampled;
    register<bytes_t>(QUEUES) turn_ended_at;
    register<bit<1>>(QUEUES) active;

    bytes_t left;
    turns_t turns;
    bool turn_ends = false;
    bytes_t elapsed;

    // A turn is taken to end when the credit would not cover another packet of this length. If the
    // next packet shows that guess to be wrong, the count of turns is still right, and the next
    // sample makes up for the error.
    @name(".weir_dwrr")
    action dwrr(bytes_t quantum, inverse_t inverse) {
        bytes_t missing = bridged_md.length |-| left;
        bytes_t grants = missing == 0 ? 0 : (bytes_t) DIVIDE(missing - 1, inverse) + 1;
        left = (left + grants * quantum) |-| bridged_md.length;
        turns = turns |+| (turns_t) LOWER(grants, (bytes_t) WEIR_MAX_TURNS);
        turn_ends = left < bridged_md.length;
    }

    @name(".weir_wrr")
    action wrr(bytes_t quantum) {
        turns = left == 0 ? 1 : turns;
        left = (left == 0 ? quantum : left) |-| bridged_md.length;
        turn_ends = left == 0;
    }

    @name(".weir_turns")
    table scheduler {
        key = {
            port.number : exact @name("port");
            bridged_md.queue : exact @name("queue");
        }
        actions = { dwrr; wrr; @defaultonly NoAction; }
        const default_action = NoAction;
        size = QUEUES;
    }

    // Applies n samples of elapsed / n at once: keep is beta^n, and gain is (1 - beta^n) / n.
    @name(".weir_smooth")
    action smooth(fraction_t keep, fraction_t gain) {
        round_t round;
        weir_round.read(round, port.index);
        weir_round.write(port.index, SCALE(round, keep) + SCALE(elapsed << ROUND_BITS, gain));
    }

    @name(".weir_smoothing")
    table smoothing {
        key = { turns : exact @name("turns"); }
        actions = { smooth; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 256;
    }

    apply {
        bytes_t clock;
        weir_byte_clock.read(clock, port.index);
        clock = clock + bridged_md.length;
        weir_byte_clock.write(port.index, clock);
        weir_last_sent_at.write(port.index, now);
        weir_last_sent_length.write(port.index, bridged_md.length);

        credit.read(left, bridged_md.index);
        unsampled.read(turns, bridged_md.index);
        if (scheduler.apply().hit) {
            bit<1> was_active;
            bytes_t since;
            active.read(was_active, bridged_md.index);
            turn_ended_at.read(since, bridged_md.index);
            since = was_active == 1 ? since : bridged_md.arrived;
            if (turns > 0 && (turn_ends || remaining == 0)) {
                elapsed = LOWER(clock - since, WEIR_MAX_SAMPLE);
                smoothing.apply();
                turns = 0;
                since = clock;
            }
            credit.write(bridged_md.index, remaining == 0 ? 0 : left);
            unsampled.write(bridged_md.index, turns);
            turn_ended_at.write(bridged_md.index, since);
            active.write(bridged_md.index, (bit<1>) (remaining != 0));
        }
    }
}

#endif
