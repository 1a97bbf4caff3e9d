// Holds a tenant to its cap under AFD, with a token bucket. The controller hears of a burst only when
// it is over, so the excess cannot do this.
//
// The bucket is kept as the tenant's debt, which its cap pays off. From half of the limit up, a packet
// is dropped by chance, so that TCP meets single losses and not a wall.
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
        random(place, 0, LARGEST_FRACTION);
        // A debt from under a higher cap, or of the cell's last tenant, is cut to what this one allows.
        debt = LOWER(debt, (fine_bytes_t) (cap.burst + WEIR_LONGEST_FRAME) << RATE_BITS);
        debt = debt |-| ((fine_bytes_t) LOWER(now - then, LONGEST_PAUSE) * (fine_bytes_t) cap.rate);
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
