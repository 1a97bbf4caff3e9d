// DynaQ's MaxIdx (section 3.2.2): finds the victim among eight queues, in three levels of
// comparison.
//
// Each queue makes a bid, and the highest wins. A bid is the queue's extra threshold T - S, plus a
// bias so that it compares as unsigned. Its low bits hold 7 - index, so that a tie goes to the
// lower index. A queue that cannot be the victim bids NO_BID. The architecture supplies bid_t and
// HIGHER(a, b).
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
