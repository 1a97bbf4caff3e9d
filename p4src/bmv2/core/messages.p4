// Weir's own headers, which go in front of a frame: the scheduler loop's shim, and the messages
// between the controller and the data plane. Messages go by packet-out and packet-in, because BMv2
// does not serve registers over P4Runtime.
#ifndef WEIR_MESSAGES_P4
#define WEIR_MESSAGES_P4

#include "types.p4"

// This header and message_h have an EtherType at the same offset as Ethernet's. That keeps Linux
// from taking part of them for a VLAN tag, tells them from other packet-outs, and lets capture
// tools decode them. The qdisc classifies by `port` and `queue`.
header shim_h {
    bytes_t stamp;
    bytes_t arrived;
    short_micros_t arrived_at;
    bit<16> ether_type;
    bit<16> port;
    bit<8> queue;
    bit<5> reserved;
    bit<1> has_payload;
    // Whether the shim holds valid bridged metadata. It does not if the port is not managed.
    bit<1> has_ticket;
    bit<1> mark;
}

const bytes_t SHIM_BYTES = 18;

const message_kind_t MESSAGE_READING = 1;
// An echo goes through the scheduler loop, and returns to the controller unchanged.
const message_kind_t MESSAGE_ECHO = 2;
const message_kind_t MESSAGE_REPORT = 3;
const message_kind_t MESSAGE_CORRECTION = 4;
const message_kind_t MESSAGE_USAGE = 5;
const message_kind_t MESSAGE_EXCESS = 6;

header message_h {
    message_kind_t kind;
    // The tenant's relief in a MESSAGE_EXCESS, and otherwise 0.
    bit<8> reserved;
    bit<16> port;
    // A reply repeats the sequence number of its request. A report puts its time here.
    bit<64> sequence;
    bit<16> ether_type;
}

// A reading is a snapshot of a port's registers. For each queue it has the real depth, the depth
// that ingress goes by (`believed`), and DynaQ's extra threshold T - S.
#define READING_FIELDS(i) bytes_t depth##i; bytes_t believed##i; bytes_t extra##i;
header reading_h {
    round_t round;
    round_t backlogged;
    bytes_t lost;
    short_micros_t bridge_lag;
    EACH_QUEUE(READING_FIELDS)
}

#define REPORT_FIELDS(i) bytes_t depth##i; bytes_t believed##i; bytes_t corrected##i;
header report_h {
    EACH_QUEUE(REPORT_FIELDS)
}

#define CORRECTION_FIELDS(i) bytes_t total##i;
header correction_h {
    micros_t reported_at;
    EACH_QUEUE(CORRECTION_FIELDS)
}

header usage_h {
    index_t cell;
    bytes_t total;
    bytes_t depth;
    bit<8> queue;
}

header excess_h {
    index_t cell;
    excess_t excess;
}

struct weir_headers_t {
    shim_h shim;
    message_h message;
    reading_h reading;
    report_h report;
    correction_h correction;
    usage_h usage;
    excess_h excess;
}

// Runs before the pipeline's own parser, and extracts only Weir's headers.
parser WeirParser(packet_in packet, out weir_headers_t hdr, in port_t ingress_port) {
    state start {
        transition select(ingress_port) {
            CPU_PORT: from_controller;
            LOOP_PORT: from_loop;
            default: accept;
        }
    }

    state from_loop {
        transition select(packet.lookahead<bit<112>>()[15:0]) {
            ETHERTYPE_WEIR: shim;
            default: accept;
        }
    }

    state shim {
        packet.extract(hdr.shim);
        transition accept;
    }

    state from_controller {
        transition select(packet.lookahead<bit<112>>()[15:0]) {
            ETHERTYPE_WEIR: message;
            default: accept;
        }
    }

    state message {
        packet.extract(hdr.message);
        transition select(hdr.message.kind) {
            MESSAGE_CORRECTION: correction;
            MESSAGE_EXCESS: excess;
            default: accept;
        }
    }

    state excess {
        packet.extract(hdr.excess);
        transition accept;
    }

    state correction {
        packet.extract(hdr.correction);
        transition accept;
    }
}

#endif
