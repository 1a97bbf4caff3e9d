// Admission: the limit under dynamic thresholds, and the decision to admit or drop under every
// scheme. DynaQ's limit is in dynaq.p4. Best effort and PQL take theirs from the queue's table
// entry.
#ifndef WEIR_ADMIT_P4
#define WEIR_ADMIT_P4

#include "../core/types.p4"

// Choudhury and Hahne's dynamic threshold: alpha times the free buffer. Alpha is a power of two.
control DynamicThreshold(in shape_t shape, inout claim_t claim) {
#define ALPHA(action_name, full_name, scaled) \
    @name(full_name) action action_name() { claim.limit = claim.free scaled; }
    ALPHA(sixteenth, ".weir_alpha_sixteenth", >> 4)
    ALPHA(eighth, ".weir_alpha_eighth", >> 3)
    ALPHA(quarter, ".weir_alpha_quarter", >> 2)
    ALPHA(half, ".weir_alpha_half", >> 1)
    ALPHA(one, ".weir_alpha_one", )
    ALPHA(two, ".weir_alpha_two", << 1)
    ALPHA(four, ".weir_alpha_four", << 2)
    ALPHA(eight, ".weir_alpha_eight", << 3)

    @name(".weir_alphas")
    table alphas {
        key = { shape : exact @name("shape"); }
        actions = { sixteenth; eighth; quarter; half; one; two; four; eight; @defaultonly NoAction; }
        const default_action = NoAction;
        size = SHAPES;
    }

    apply {
        alphas.apply();
    }
}

// Admits or drops. By this point claim.limit and claim.free are the room that the queue and the
// port would have left with the packet, so a negative value means that it does not fit.
control Admit(in port_settings_t port, in queue_t queue, in claim_t claim, inout bit<3> drop_ctl) {
    @name(".weir_dropped")
    Counter<bit<64>, bit<12>>(SLOTS, CounterType_t.PACKETS_AND_BYTES) dropped;

    action drop() {
        // This drops the packet, but not a sync message that is mirrored from it.
        drop_ctl = 1;
        dropped.count(port.number ++ queue, CHECKSUM_BYTES);
    }

    table verdict {
        key = {
            port.source : ternary;
            claim.refused : ternary;
            claim.probe : ternary;
            SIGN(claim.free) : ternary @name("port_full");
            SIGN(claim.limit) : ternary @name("queue_full");
        }
        actions = { drop; NoAction; }
        const entries = {
            (SOURCE_NONE, _, _, _, _) : NoAction();
            (_, 1, _, _, _) : drop();
            (_, _, 1, _, _) : NoAction();
            (_, _, _, NOT_NEGATIVE, NOT_NEGATIVE) : NoAction();
            (_, _, _, _, _) : drop();
        }
        const default_action = NoAction;
        size = 8;
    }

    apply {
        verdict.apply();
    }
}

#endif
