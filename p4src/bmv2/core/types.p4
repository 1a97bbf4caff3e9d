// Units, sizes and per-packet metadata of Weir's v1model controls.
#ifndef WEIR_TYPES_P4
#define WEIR_TYPES_P4

#include "../../shared/constants.p4"

typedef bit<9> port_t;
// Lengths, and running totals of lengths, which wrap.
typedef bit<32> bytes_t;
typedef int<32> signed_bytes_t;
// Bytes, with RATE_BITS binary places.
typedef bit<62> fine_bytes_t;
typedef bit<48> micros_t;
// The low 32 bits of a time, for intervals of less than an hour.
typedef bit<32> short_micros_t;
// Bytes per microsecond, with RATE_BITS binary places.
typedef bit<40> rate_t;
// A factor from 0 to 1, with FRACTION_BITS binary places.
typedef bit<25> fraction_t;
// A time, measured as the bytes that the port can send in it, with ROUND_BITS binary places.
typedef bit<32> round_t;
// 2^32 divided by a number, rounded up. Multiplying by it and shifting right by 32 divides by that
// number.
typedef bit<33> inverse_t;
typedef bit<48> epoch_t;
typedef bit<32> index_t;
typedef bit<8> message_kind_t;
// How far a tenant is above its fair share, as a fraction of 2^16.
typedef bit<16> excess_t;
// The amount taken off QCN's feedback for a tenant that is below its fair share.
typedef bit<8> weir_relief_t;

const bit<8> RATE_BITS = 16;
const bit<8> FRACTION_BITS = 24;
const bit<8> ROUND_BITS = 4;
const fraction_t WEIR_MAX_FRACTION = (1 << FRACTION_BITS) - 1;
// The longest interval of the byte clock that fits in round_t.
const bytes_t WEIR_MAX_SAMPLE = (1 << 27) - 1;

// What a VLAN tag and a CN-TAG add to a full frame.
const bytes_t WEIR_TAG_BYTES = 8;
// A frame at the largest MTU that the controller accepts, with both tags.
const bytes_t WEIR_MAX_FRAME = 9216 + 14 + WEIR_TAG_BYTES;

const bit<32> PORTS = 256;
const bit<32> QUEUES = PORTS * 8;
const port_t CPU_PORT = 255;
const port_t LOOP_PORT = 254;
// The clone session that leads to the CPU port, and the fields that Weir's clones keep.
const bit<32> CONTROLLER_SESSION = 87;
const bit<8> WEIR_FIELD_LIST = 87;

// Whether the counters that have a cell for each port have one for this port.
#define WEIR_IS_COUNTED(port) ((index_t) (port) < PORTS)

// The two values of v1model's instance_type that are clones.
const bit<32> WEIR_INGRESS_CLONE = 1;
const bit<32> WEIR_EGRESS_CLONE = 2;
#define IS_CLONE(std) \
    (std.instance_type == WEIR_INGRESS_CLONE || std.instance_type == WEIR_EGRESS_CLONE)

#define QUEUE_INDEX(port, queue) (((index_t) (port) << 3) | (index_t) (queue))
#define SCALE(value, fraction) \
    ((bit<32>) (((bit<64>) (value) * (bit<64>) (fraction)) >> FRACTION_BITS))
// The maximum and minimum of unsigned values. A conditional would cost a temporary, and BMv2 clears
// every temporary of the program for every packet.
#define HIGHER(a, b) ((a) + ((b) |-| (a)))
#define LOWER(a, b) ((a) - ((a) |-| (b)))
#define TOTAL(each) (each.q0 + each.q1 + each.q2 + each.q3 + each.q4 + each.q5 + each.q6 + each.q7)

// Long enough to drain any buffer, and short enough that its product with a rate fits 62 bits.
const micros_t WEIR_MAX_PAUSE = (1 << 24) - 1;
#define BYTES_IN(time, rate) \
    (((bit<64>) LOWER(time, WEIR_MAX_PAUSE) * (bit<64>) (rate)) >> RATE_BITS)

#define BYTES_FIELD(i) bytes_t q##i;
struct queue_bytes_t {
    EACH_QUEUE(BYTES_FIELD)
}

// A port's number, with the register indices of the port and of its queues. An index that is an
// expression costs BMv2 a field and several allocations at each use. So the indices are computed
// once, in a table's action, where p4c cannot copy the expressions back into each use.
#define INDEX_FIELD(i) index_t q##i;
struct weir_port_index_t {
    port_t number;
    index_t index;
    EACH_QUEUE(INDEX_FIELD)
}

#define PLACE_QUEUE(i) port.q##i = port.q0 + i;
#define LOCATE_QUEUES \
    port.index = (index_t) port.number; \
    port.q0 = port.index << 3; \
    EACH_LATER_QUEUE(PLACE_QUEUE)

#define HAS_BRIDGE(settings) (settings.extras[0:0] == 1)
#define HAS_PIAS(settings) (settings.extras[1:1] == 1)
#define HAS_TENANTS_OR_QCN(settings) (settings.extras[2:2] == 1)

// The controller's settings for the output port.
struct port_settings_t {
    bool managed;
    bytes_t buffer;
    rate_t rate;
    queue_t last_queue;
    queue_t default_queue;
    queue_set_t strict;
    // The time between two audits of the port (see depth/audit.p4).
    micros_t patience;
    epoch_t epoch;
    // Flags for the features that few ports use, so that the other ports skip those tables.
    bit<3> extras;
    // S_i: each queue's guaranteed share of the buffer.
    queue_bytes_t share;
    // A full frame at the topology's MTU, without tags.
    bytes_t frame;
    inverse_t frame_inverse;
}

// The output port's backlog, not counting this packet.
struct backlog_t {
    queue_bytes_t each;
    bytes_t port;
    bytes_t queue;
}

// What a packet carries through its queue, from ingress to egress.
struct weir_bridged_metadata_t {
    bool valid;
    queue_t queue;
    index_t index;
    bytes_t length;
    // The total of bytes admitted to the queue, up to and including this packet.
    bytes_t stamp;
    // The port's byte clock at enqueue.
    bytes_t arrived;
    short_micros_t arrived_at;
    bool has_payload;
    bool mark;
}

// The cap of the packet's tenant, and the tenant's cell for the output port.
struct weir_cap_t {
    index_t cell;
    // 0 if the tenant has no cap.
    rate_t rate;
    // The bytes that it may send in a burst above that rate.
    bytes_t burst;
}

// Tells egress which message to turn a clone into, and what to put in it.
struct clone_t {
    @field_list(WEIR_FIELD_LIST) message_kind_t kind;
    @field_list(WEIR_FIELD_LIST) port_t port;
    @field_list(WEIR_FIELD_LIST) queue_t queue;
    @field_list(WEIR_FIELD_LIST) index_t cell;
    // In a usage message, a tenant's byte total and its queue's depth. In a congestion
    // notification, Q - Qold and Qeq - Q.
    @field_list(WEIR_FIELD_LIST) bytes_t amount;
    @field_list(WEIR_FIELD_LIST) bytes_t depth;
    @field_list(WEIR_FIELD_LIST) bit<6> feedback;
}

// What Weir needs to know about a packet. The pipeline around it fills this in.
struct traffic_t {
    bool is_ip;
    bool is_ipv6;
    dscp_t dscp;
    bool is_tagged;
    pcp_t pcp;
    bit<12> vlan;
    bit<32> source_ipv4;
    bit<128> source_ipv6;
    // With the source, these tell flows apart for PIAS. Any 32 bits of the destination will do.
    bit<32> destination;
    bit<32> ports;
    // The bytes after the headers; 0 for a bare ACK.
    bit<16> payload;
}

#endif
