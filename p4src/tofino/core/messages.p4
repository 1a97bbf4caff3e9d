// Weir's own headers, which go in front of a frame inside the switch and never leave it.
//
// A packet can access a register only once, and only in its own pipe. Any further update is made by
// a sync message: a truncated mirror copy of the packet, which goes to a recirculation port and
// from there through the ingress of every pipe in turn. Moves and reports are sync messages.
// Resubmitting the packet instead would put it behind later packets, and would reach only one pipe.
#ifndef WEIR_MESSAGES_P4
#define WEIR_MESSAGES_P4

#include "types.p4"

typedef bit<8> kind_t;

const kind_t KIND_BRIDGED = 1;
const kind_t KIND_MOVE = 2;
const kind_t KIND_REPORT = 3;
const kind_t KIND_SAMPLE = 4;
const kind_t KIND_NOTIFICATION = 5;

const MirrorType_t MIRROR_MOVE = 1;
const MirrorType_t MIRROR_REPORT = 2;
const MirrorType_t MIRROR_SAMPLE = 3;
// The one mirror session, which leads to the first pipe's recirculation port.
const MirrorId_t SYNC_SESSION = 87;

// What a packet carries through its queue, from ingress to egress.
header bridged_metadata_h {
    kind_t kind;
    @padding bit<5> before_queue;
    queue_t queue;
    @padding bit<7> before_probe;
    bit<1> probe;
    excess_t excess;
    cells_t length;
    // Tofino 1's own sojourn time has 18 bits, and wraps at 262 us.
    nanos_t arrived_at;
    // Under the bridge: the depth estimate with this packet, less the total of all corrections.
    cells_t estimate;
}

const bit<32> BRIDGED_BYTES = 17;
const bit<32> CHECKSUM_BYTES = 4;

#define SYNC_FIELDS \
    kind_t kind; \
    @padding bit<5> before_queue; \
    queue_t queue; \
    @padding bit<7> before_port; \
    PortId_t port;

// From ingress: whether a queue is backlogged, and the victim of its DynaQ move if it has one.
header move_h {
    SYNC_FIELDS
    queue_set_t own_bit;
    queue_set_t backlogged;
    bid_t victim;
}

// From egress: a queue's depth and its port's occupancy.
header report_h {
    SYNC_FIELDS
    cells_t depth;
    cells_t occupancy;
}

// From egress: a frame that QCN has sampled, with Q - Qeq, Q - Qold and eight times Fb.
header sample_h {
    SYNC_FIELDS
    units_t offset;
    units_t delta;
    bit<16> feedback;
}

// Goes in front of a congestion notification while it is recirculated to be routed.
header notification_h {
    kind_t kind;
}

struct weir_headers_t {
    bridged_metadata_h bridged_md;
    move_h move;
    report_h report;
    sample_h sample;
    notification_h notification;
}

#endif
