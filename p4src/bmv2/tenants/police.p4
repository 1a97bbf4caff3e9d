// Holds a tenant to its cap under AFD, with a token bucket. The excess cannot do this, because the
// controller learns of a burst only when it is over.
//
// The bucket is stored as a debt, which grows with each packet and shrinks at the cap's rate. Once
// the debt passes half of the allowed burst, packets are dropped with a rising probability. So TCP
// sees single losses, and not a long run of them.
#ifndef WEIR_POLICE_P4
#define WEIR_POLICE_P4

#include "tenants.p4"

control WeirPolice(in weir_cap_t cap, in bytes_t length, in micros_t now, inout bool admit) {
    register<fine_bytes_t>(TENANT_CELLS) debts;
    register<micros_t>(TENANT_CELLS) paid_at;

    apply {
        fine_bytes_t debt;
        micros_t then;
        fraction_t place;
        debts.read(debt, cap.cell);
        paid_at.read(then, cap.cell);
        random(place, 0, WEIR_MAX_FRACTION);
        // The debt may date from a higher cap, or from the cell's previous tenant, so it is first
        // cut to the most that this cap allows.
        debt = LOWER(debt, (fine_bytes_t) (cap.burst + WEIR_MAX_FRAME) << RATE_BITS);
        debt = debt
            |-| ((fine_bytes_t) LOWER(now - then, WEIR_MAX_PAUSE) * (fine_bytes_t) cap.rate);
        if ((bytes_t) (debt >> RATE_BITS) > cap.burst - SCALE(cap.burst >> 1, place)) {
            admit = false;
        } else {
            debt = debt + ((fine_bytes_t) length << RATE_BITS);
        }
        debts.write(cap.cell, debt);
        paid_at.write(cap.cell, now);
    }
}

#endif
