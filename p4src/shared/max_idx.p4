// DynaQ's MaxIdx (section 3.2.2): the victim among eight queues, found in three levels.
//
// A bid is a queue's extra threshold T - S, which is signed, moved up by a bias so that it compares
// as unsigned, with 7 - index in the low bits so that a tie goes to the lower index. A queue that
// takes no part bids NO_BID. The architecture supplies bid_t and HIGHER(a, b).
#ifndef WEIR_MAX_IDX_P4
#define WEIR_MAX_IDX_P4

#include "constants.p4"

const bid_t NO_BID = 0;

#define BID_FIELD(i) bid_t q##i;
struct bids_t {
    EACH_QUEUE(BID_FIELD)
}

// Leaves the highest bid in bids.q0.
control MaxIdx(inout bids_t bids) {
    action quarter_finals() {
        bids.q0 = HIGHER(bids.q0, bids.q1);
        bids.q2 = HIGHER(bids.q2, bids.q3);
        bids.q4 = HIGHER(bids.q4, bids.q5);
        bids.q6 = HIGHER(bids.q6, bids.q7);
    }

    action semi_finals() {
        bids.q0 = HIGHER(bids.q0, bids.q2);
        bids.q4 = HIGHER(bids.q4, bids.q6);
    }

    action final() {
        bids.q0 = HIGHER(bids.q0, bids.q4);
    }

    apply {
        quarter_finals();
        semi_finals();
        final();
    }
}

#endif
