// Looks up the output port's settings. They are all in one entry, so that a packet never sees half
// of a change. Weir does not manage a port that has no entry.
#ifndef WEIR_PORTS_P4
#define WEIR_PORTS_P4

#include "types.p4"

#define SHARE_PARAMETER(i) , bytes_t share##i
#define SET_SHARE(i) settings.share.q##i = share##i;

control Ports(inout weir_port_index_t port, inout port_settings_t settings) {
    @name(".weir_manage")
    action manage(bytes_t buffer, rate_t rate, queue_t last_queue, queue_t default_queue,
                  queue_set_t strict, micros_t patience, epoch_t epoch, bit<3> extras
                  EACH_QUEUE(SHARE_PARAMETER), bytes_t frame, inverse_t frame_inverse) {
        settings.managed = true;
        settings.buffer = buffer;
        settings.rate = rate;
        settings.last_queue = last_queue;
        settings.default_queue = default_queue;
        settings.strict = strict;
        settings.patience = patience;
        settings.epoch = epoch;
        settings.extras = extras;
        EACH_QUEUE(SET_SHARE)
        settings.frame = frame;
        settings.frame_inverse = frame_inverse;
        LOCATE_QUEUES
    }

    @name(".weir_ports")
    table ports {
        key = { port.number : exact @name("port"); }
        actions = { manage; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS;
    }

    apply {
        ports.apply();
    }
}

#endif
