// Detects congestion notifications that a host has forged. A notification slows down whoever gets
// it, so it is accepted only on a link from another switch, or on the recirculation port, which
// carries this switch's own. No port is trusted until the controller has listed it.
#ifndef WEIR_TRUNKS_P4
#define WEIR_TRUNKS_P4

#include "../core/types.p4"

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
