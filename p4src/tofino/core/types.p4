// Units, sizes and per-packet metadata of Weir's Tofino controls.
//
// Two limits of the chip shape all the code. A stage cannot compare two fields, so a comparison is
// written as a subtraction whose sign a later stage tests. And Tofino 1 finishes a branch before it
// starts the code after it, so each branch holds just one step, which lets independent steps share
// stages.
#ifndef WEIR_TYPES_P4
#define WEIR_TYPES_P4

#include "chip.p4"
#include "../../shared/constants.p4"

// Lengths in the traffic manager's cells, and differences of them.
typedef bit<32> cells_t;
typedef bit<32> bytes_t;
// Cells or bytes, where a stateful ALU must treat the value as signed.
typedef int<32> signed_t;
// The unit of a congestion notification, 64 bytes.
typedef int<16> units_t;
// The low bits of the chip's clock, which wrap every 4.3 s.
typedef bit<32> nanos_t;
#define NANOS(timestamp) timestamp[31:0]
// The number of the present slice of the clock, for slices of about 1 ms and of about 17 ms.
#define MILLISECOND(timestamp) timestamp[27:20]
#define PROBE_SLICE(timestamp) timestamp[31:24]
// Numbers a pair of profile and rate. Ports with the same shape share their table entries.
typedef bit<8> shape_t;
// A queue's index in the registers and counters: its port times 8, plus its id.
typedef bit<16> slot_t;
// How far a tenant is above its fair share, as a fraction of 2^16.
typedef bit<16> excess_t;
typedef bit<16> bid_t;

typedef bit<2> source_t;
// Where ingress gets queue depths from: the policy's depth_source. A port that Weir does not manage
// has none.
const source_t SOURCE_NONE = 0;
const source_t SOURCE_FEEDBACK = 1;
const source_t SOURCE_GHOST = 2;
const source_t SOURCE_BRIDGE = 3;
// Whether ingress keeps its own estimate of the depths. It does under feedback and under the
// bridge, which are the two odd numbers.
#define IS_ESTIMATED(source) (source[0:0] == 1)

const bit<32> PORTS = 512;
const bit<32> SLOTS = PORTS * 8;
// The tables are sized for this many ports and shapes.
const bit<32> MANAGED_PORTS = 64;
const bit<32> MANAGED_QUEUES = MANAGED_PORTS * 8;
const bit<32> SHAPES = 16;

// Fields that are used together in arithmetic must be in one group of a dozen PHV containers, all
// of one width. A copy made through a hash unit need not share the group or the layout of its
// source.
#define COPIER(type) Hash<type>(HashAlgorithm_t.IDENTITY)

#define HIGHER(a, b) max(a, b)
// Patterns for a ternary match on a difference.
#define NEGATIVE 1
#define NOT_NEGATIVE 0
#define SIGN(value) value[31:31]

// The output port, and the controller's settings for it.
struct port_settings_t {
    PortId_t number;
    // True for a packet that is routed to this port; false for a sync message about the port.
    bool routed;
    source_t source;
    shape_t shape;
    bit<32> epoch;
    // Whether the port runs DynaQ.
    bool borrows;
    // The clock, rounded down to a multiple of the minimum time between the port's move messages.
    nanos_t sync_slice;
}

struct queue_settings_t {
    queue_t id;
    queue_set_t own_bit;
    // The index of its depth. Under the bridge, best effort keeps one depth for the whole port.
    slot_t slot;
    // The clock, rounded down to a multiple of the time between two drains of its depth estimate.
    nanos_t drain_slice;
}

// The buffer space that the packet asks for, and what decides whether it gets it.
struct claim_t {
    cells_t length;
    // What is charged against the queue's limit: the length, less the bridge's allowance.
    cells_t cost;
    // The queue's depth without the packet, and the maximum depth with it.
    cells_t depth;
    cells_t limit;
    // The free space in the port's buffer.
    cells_t free;
    // A probe is admitted whatever the depth, so that egress can report the true depth.
    bit<1> probe;
    // Set if AFD has chosen to drop the packet.
    bit<1> refused;
}

#endif
