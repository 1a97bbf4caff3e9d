// Tells a congestion notification that a switch has made from one that a host has. A notification slows
// whoever gets it, so it may come in only by a link from another switch. This switch's own are made in
// egress, and never come here. Nothing is trusted until the controller has listed those ports.
#ifndef WEIR_TRUNKS_P4
#define WEIR_TRUNKS_P4

#include "types.p4"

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
        if (forged && (index_t) from < PORTS) {
            dropped.count((index_t) from);
        }
    }
}

#endif
