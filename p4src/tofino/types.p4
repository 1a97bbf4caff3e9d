// Units, sizes and per-packet metadata of Weir's Tofino controls.
//
// A stage cannot compare two fields. So a comparison is written as a subtraction, whose sign a later
// stage tests. Tofino 1 finishes a branch before it begins what follows, so a branch here holds one
// step, and independent steps can share stages.
#ifndef WEIR_TYPES_P4
#define WEIR_TYPES_P4

#include "chip.p4"
#include "../shared/constants.p4"

// Lengths in the traffic manager's cells, and differences of them.
typedef bit<32> cells_t;
typedef bit<32> bytes_t;
// Either of them, where a stateful ALU must mind the sign.
typedef int<32> signed_t;
// The unit of a congestion notification, 64 bytes.
typedef int<16> units_t;
// The low bits of the chip's clock, which wrap every 4.3 s.
typedef bit<32> nanos_t;
// Ports that have the same profile and rate have the same shape, and share its table entries.
typedef bit<8> shape_t;
// A queue's place in the registers and counters: its port times 8, plus its id.
typedef bit<16> slot_t;
// How far a tenant is above its fair share, as a part of 2^16.
typedef bit<16> excess_t;
typedef bit<16> bid_t;

typedef bit<2> source_t;
// Where ingress has its depths from. A port that Weir does not manage has none.
const source_t SOURCE_NONE = 0;
const source_t SOURCE_FEEDBACK = 1;
const source_t SOURCE_GHOST = 2;
const source_t SOURCE_BRIDGE = 3;

const bit<32> PORTS = 512;
const bit<32> SLOTS = PORTS * 8;
// The tables are sized for so many ports and shapes.
const bit<32> MANAGED_PORTS = 64;
const bit<32> MANAGED_QUEUES = MANAGED_PORTS * 8;
const bit<32> SHAPES = 16;

// Fields that meet in arithmetic must share a group of a dozen containers, all of one width. A copy
// that goes through a hash unit frees a field from the group, and from the layout, of its source.
#define COPIER(type) Hash<type>(HashAlgorithm_t.IDENTITY)

#define HIGHER(a, b) max(a, b)
// Patterns for a ternary match on a difference.
#define NEGATIVE 1
#define NOT_NEGATIVE 0
#define SIGN(value) value[31:31]

// What the controller has said about the output port.
struct port_settings_t {
    PortId_t number;
    // Whether the packet is one to be sent there, and not a note about it.
    bool routed;
    source_t source;
    shape_t shape;
    bit<32> epoch;
    bool borrows;
    // The clock, rounded down to the least time between two of the port's notes.
    nanos_t note_slice;
}

struct queue_settings_t {
    queue_t id;
    queue_set_t own_bit;
    // Where its depth is kept. Under the bridge, best effort keeps one for the whole port.
    slot_t slot;
    // The clock, rounded down to the time between two drains of its belief.
    nanos_t drain_slice;
}

// The packet's claim on the buffer.
struct claim_t {
    cells_t length;
    // What it counts for against the queue's limit: its length, less the bridge's allowance.
    cells_t cost;
    // The queue's depth before the packet, and the depth that it may have with it.
    cells_t depth;
    cells_t limit;
    // What the port's buffer has left.
    cells_t free;
    // Whether the packet goes in whatever the depth, to bring back the truth about it.
    bit<1> probe;
    bit<1> refused;
}

#endif
