// Decides whether the packet may join its queue. Under every scheme, it must fit in the port's
// buffer. That is the only test under best effort, which is the default for a port without an
// entry.
#ifndef WEIR_ADMIT_P4
#define WEIR_ADMIT_P4

#include "dynaq.p4"
#include "../tenants/police.p4"

control Admit(in weir_port_index_t port, in weir_bridged_metadata_t bridged_md,
              in port_settings_t settings, in backlog_t backlog, in bytes_t share,
              in excess_t excess, in weir_cap_t cap, in micros_t now, out bool admit) {
    DynaQ() borrow;
    WeirPolice() police;
    bool is_guarded = false;
    bytes_t own_reserve = 0;

    @name(".weir_dropped")
    counter(QUEUES, CounterType.packets_and_bytes) dropped;

    @name(".weir_best_effort")
    action best_effort() {}

    @name(".weir_pql")
    action pql() {
        admit = admit && backlog.queue + bridged_md.length <= share;
    }

    // Choudhury and Hahne: q < alpha * (B - occupancy). Alpha has 16 binary places.
    @name(".weir_dynamic_threshold")
    action dynamic_threshold(bit<32> alpha) {
        bytes_t free = settings.buffer |-| backlog.port;
        admit = admit && (bit<64>) backlog.queue << 16 < (bit<64>) alpha * (bit<64>) free;
    }

    @name(".weir_afd")
    action afd() {
        excess_t draw;
        random(draw, 0, 0xffff);
        admit = admit && draw >= excess;
    }

    @name(".weir_dynaq")
    action dynaq(bit<1> guarded, bytes_t reserve) {
        own_reserve = reserve;
        is_guarded = guarded == 1;
    }

    @name(".weir_admission")
    table admission {
        key = { port.number : exact @name("port"); }
        actions = { best_effort; pql; dynamic_threshold; afd; dynaq; }
        const default_action = best_effort;
        size = PORTS;
    }

    apply {
        admit = backlog.port + bridged_md.length <= settings.buffer;
        switch (admission.apply().action_run) {
            dynaq: {
                borrow.apply(port, bridged_md, settings, backlog, share, is_guarded, own_reserve,
                             admit);
            }
            afd: {
                if (admit && cap.rate != 0) {
                    police.apply(cap, bridged_md.length, now, admit);
                }
            }
        }
        if (!admit) {
            dropped.count(bridged_md.index);
        }
    }
}

#endif
