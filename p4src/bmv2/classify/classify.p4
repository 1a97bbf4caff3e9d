// Chooses the queue: by DSCP, or failing that by VLAN priority, or failing that the default.
#ifndef WEIR_CLASSIFY_P4
#define WEIR_CLASSIFY_P4

#include "../core/types.p4"

control Classify(in weir_port_index_t port, in port_settings_t settings, in traffic_t traffic,
                 inout queue_t chosen) {
    @name(".weir_use_queue")
    action use_queue(queue_t queue) {
        // In the middle of a policy change, an entry may name a queue that the port lacks.
        chosen = queue <= settings.last_queue ? queue : settings.default_queue;
    }

    @name(".weir_pcp")
    table by_pcp {
        key = {
            port.number : exact @name("port");
            traffic.pcp : exact @name("pcp");
        }
        actions = { use_queue; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS * 8;
    }

    @name(".weir_dscp")
    table by_dscp {
        key = {
            port.number : exact @name("port");
            traffic.dscp : exact @name("dscp");
        }
        actions = { use_queue; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS * 64;
    }

    apply {
        chosen = settings.default_queue;
        if (traffic.is_tagged) {
            by_pcp.apply();
        }
        if (traffic.is_ip) {
            by_dscp.apply();
        }
    }
}

#endif
