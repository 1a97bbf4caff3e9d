// Detects congestion notifications that a host has forged. A notification slows down whoever gets
// it, so it is accepted only on a link from another switch. This switch's own are made in egress,
// and never pass this check. No port is trusted until the controller has listed it.
#ifndef WEIR_TRUNKS_P4
#define WEIR_TRUNKS_P4

#include "../core/types.p4"

control CheckTrunk(in port_t from, out bool forged) {
    // The notifications that were dropped, by the port that they came in by.
    @name(".weir_forged")
    counter(PORTS, CounterType.packets) dropped;

    @name(".weir_trust")
    action trust() {
        forged = false;
    }

    @name(".weir_trunks")
    table trunks {
        key = { from : exact @name("port"); }
        actions = { trust; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS;
    }

    apply {
        forged = true;
        trunks.apply();
        if (forged && WEIR_IS_COUNTED(from)) {
            dropped.count((index_t) from);
        }
    }
}

#endif
