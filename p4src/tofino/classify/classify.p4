// Chooses the queue: by DSCP, or failing that by VLAN priority, or failing that the default.
#ifndef WEIR_CLASSIFY_P4
#define WEIR_CLASSIFY_P4

#include "../router/parser.p4"

// The queue of a sync message is read from its header.
control Classify(in frame_t frame, in weir_headers_t weir, in dscp_t dscp, in PortId_t port,
                 inout queue_t chosen) {
    @name(".weir_use_queue")
    action use_queue(queue_t queue) {
        chosen = queue;
    }

    @name(".weir_dscp")
    table by_dscp {
        key = {
            port : exact @name("port");
            dscp : exact @name("dscp");
            frame.arp.isValid() : exact @name("arp");
        }
        actions = { use_queue; @defaultonly NoAction; }
        const default_action = NoAction;
        size = MANAGED_PORTS * 64;
    }

    // Each port has an entry with a prefix of length 0, for its default queue.
    @name(".weir_pcp")
    table by_pcp {
        key = {
            port : exact @name("port");
            frame.vlan.isValid() : exact @name("tagged");
            frame.vlan.pcp : lpm @name("pcp");
        }
        actions = { use_queue; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 1024;
    }

    apply {
        if (weir.move.isValid()) {
            chosen = weir.move.queue;
        } else if (weir.report.isValid()) {
            chosen = weir.report.queue;
        } else if (!by_dscp.apply().hit) {
            by_pcp.apply();
        }
    }
}

#endif
