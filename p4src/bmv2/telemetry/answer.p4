// Answers the controller's messages: a reading of a port's registers, or an echo through the loop.
#ifndef WEIR_ANSWER_P4
#define WEIR_ANSWER_P4

#include "../depth/depth.p4"
#include "../core/messages.p4"

#define READ_QUEUE(i) \
    READ_DEPTH_INTO(hdr.reading.depth##i, i) \
    hdr.reading.believed##i = backlog.each.q##i; \
    weir_extra.read(hdr.reading.extra##i, port.q##i);

control Answer(in weir_port_index_t port, in backlog_t backlog, in round_t round,
               inout weir_headers_t hdr, inout standard_metadata_t std) {
    apply {
        mark_to_drop(std);
        if (hdr.message.kind == MESSAGE_READING) {
            bytes_t gone;
            micros_t lag;
            hdr.reading.setValid();
            hdr.reading.round = round;
            weir_backlogged.read(hdr.reading.backlogged, port.index);
            weir_lost.read(hdr.reading.lost, port.index);
            weir_bridge_lag.read(lag, port.index);
            hdr.reading.bridge_lag = (short_micros_t) lag;
            EACH_QUEUE(READ_QUEUE)
            std.egress_spec = CPU_PORT;
        } else if (hdr.message.kind == MESSAGE_ECHO) {
            hdr.shim = {0, 0, 0, ETHERTYPE_WEIR, (bit<16>) CPU_PORT, 0, 0, 0, 0, 0};
            std.egress_spec = LOOP_PORT;
        }
    }
}

#endif
