// Tells a congestion notification that a switch has made from one that a host has. A notification slows
// whoever gets it, so it may come in only by a link from another switch, or by the recirculation port,
// which brings this switch's own. Nothing is trusted until the controller has listed those ports.
#ifndef WEIR_TRUNKS_P4
#define WEIR_TRUNKS_P4

#include "types.p4"

control CheckTrunk(in PortId_t from, inout bool forged) {
    @name(".weir_trust")
    action trust() {}

    action distrust() {
        forged = true;
    }

    @name(".weir_trunks")
    table trunks {
        key = { from : exact @name("port"); }
        actions = { trust; @defaultonly distrust; }
        const default_action = distrust;
        size = PORTS;
    }

    apply {
        trunks.apply();
    }
}

#endif
