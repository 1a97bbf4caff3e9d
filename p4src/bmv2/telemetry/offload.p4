// Detects hosts that have checksum offload on. Counts the TCP SYNs that come in by each port, in
// two counters: those with a finished checksum, and those whose checksum was left for a NIC to
// finish. An unfinished checksum is the sum of the pseudo-header alone.
//
// A veth with offloads on sends such packets, and behind a software switch the receiver discards
// them. Ping then works, but TCP hangs.
#ifndef WEIR_OFFLOAD_P4
#define WEIR_OFFLOAD_P4

#include "../router/parser.p4"

const bit<32> CHECKSUM_RANGE = 0x10000;

control CountSyn(in headers_t hdr, in port_t port) {
    @name(".weir_finished_syns")
    counter(PORTS, CounterType.packets) finished;
    @name(".weir_unfinished_syns")
    counter(PORTS, CounterType.packets) unfinished;

    apply {
        bit<16> complement;
        if (hdr.ipv4.isValid()) {
            bit<16> length = hdr.ipv4.length - ((bit<16>) hdr.ipv4.words << 2);
            hash(complement, HashAlgorithm.csum16, 16w0,
                 {hdr.ipv4.source, hdr.ipv4.destination, (bit<16>) PROTOCOL_TCP, length},
                 CHECKSUM_RANGE);
        } else {
            hash(complement, HashAlgorithm.csum16, 16w0,
                 {hdr.ipv6.source, hdr.ipv6.destination, (bit<16>) PROTOCOL_TCP,
                  hdr.ipv6.payload_length},
                 CHECKSUM_RANGE);
        }
        if (hdr.syn.checksum == ~complement) {
            unfinished.count((index_t) port);
        } else {
            finished.count((index_t) port);
        }
    }
}

#endif
