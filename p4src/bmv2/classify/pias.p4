// PIAS with two levels: a flow's first bytes go to a strict queue, and the rest to its usual queue.
//
// Flows are told apart only by a hash, so a short flow that collides with a long one is treated as
// long. If a new flow reset the cell instead, two colliding long flows would both stay in the
// strict queue.
#ifndef WEIR_PIAS_P4
#define WEIR_PIAS_P4

#include "../core/types.p4"

const bit<32> FLOW_CELLS = 65536;

control Pias(in weir_port_index_t port, in port_settings_t settings, in traffic_t traffic,
             in micros_t now, inout queue_t chosen) {
    register<bytes_t>(FLOW_CELLS) sent;
    register<short_micros_t>(FLOW_CELLS) seen_at;

    @name(".weir_promote")
    action promote(queue_t queue, bytes_t threshold, short_micros_t idle) {
        index_t cell;
        bytes_t bytes;
        short_micros_t then;
        hash(cell, HashAlgorithm.crc32, 32w0,
             {traffic.source_ipv4, traffic.source_ipv6, traffic.destination, traffic.ports},
             FLOW_CELLS);
        sent.read(bytes, cell);
        seen_at.read(then, cell);
        bytes = (short_micros_t) now - then > idle ? 0 : bytes;
        sent.write(cell, bytes |+| (bytes_t) traffic.payload);
        seen_at.write(cell, (short_micros_t) now);
        chosen = bytes < threshold && queue <= settings.last_queue ? queue : chosen;
    }

    @name(".weir_pias")
    table pias {
        key = {
            port.number : exact @name("port");
            chosen : exact @name("queue");
        }
        actions = { promote; @defaultonly NoAction; }
        const default_action = NoAction;
        size = QUEUES;
    }

    apply {
        if (HAS_PIAS(settings) && traffic.is_ip) {
            pias.apply();
        }
    }
}

#endif
