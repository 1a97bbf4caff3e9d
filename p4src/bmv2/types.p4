// Units, sizes and per-packet metadata of Weir's v1model controls.
#ifndef WEIR_TYPES_P4
#define WEIR_TYPES_P4

#include "../shared/constants.p4"

typedef bit<9> port_t;
// Lengths, and running totals of lengths, which wrap.
typedef bit<32> bytes_t;
typedef int<32> signed_bytes_t;
// Bytes, with RATE_BITS binary places.
typedef bit<62> fine_bytes_t;
typedef bit<48> micros_t;
// The low bits of a time, for spans of less than an hour.
typedef bit<32> short_micros_t;
// Bytes for each microsecond, with RATE_BITS binary places.
typedef bit<40> rate_t;
// A factor from 0 to 1, with FRACTION_BITS binary places.
typedef bit<25> fraction_t;
// The time that a port needs for so many bytes, with ROUND_BITS binary places.
typedef bit<32> round_t;
// 2^32 over a divisor, rounded up. A product with it, shifted down, is the quotient.
typedef bit<33> inverse_t;
typedef bit<48> epoch_t;
typedef bit<32> index_t;
typedef bit<8> message_kind_t;
// How far a tenant is above its fair share, as a part of 2^16.
typedef bit<16> excess_t;
// How much of QCN's feedback a tenant below its fair share is spared.
typedef bit<8> weir_relief_t;

const bit<8> RATE_BITS = 16;
const bit<8> FRACTION_BITS = 24;
const bit<8> ROUND_BITS = 4;
const fraction_t LARGEST_FRACTION = (1 << FRACTION_BITS) - 1;
// Keeps a span of the byte clock within round_t.
const bytes_t LONGEST_SAMPLE = (1 << 27) - 1;

// What a VLAN tag and a CN-TAG add to a full frame.
const bytes_t WEIR_TAG_BYTES = 8;
// At the largest MTU that the controller accepts, with both tags.
const bytes_t WEIR_LONGEST_FRAME = 9216 + 14 + WEIR_TAG_BYTES;

const bit<32> PORTS = 256;
const bit<32> QUEUES = PORTS * 8;
const port_t CPU_PORT = 255;
const port_t LOOP_PORT = 254;
// The clone session that leads to the CPU port, and the fields that Weir's clones keep.
const bit<32> CONTROLLER_SESSION = 87;
const bit<8> WEIR_FIELD_LIST = 87;


#define QUEUE_INDEX(port, queue) (((index_t) (port) << 3) | (index_t) (queue))
#define SCALE(value, fraction) ((bit<32>) (((bit<64>) (value) * (bit<64>) (fraction)) >> FRACTION_BITS))
// For unsigned values. A conditional would cost a temporary, and BMv2 clears every temporary of the
// program for every packet.
#define HIGHER(a, b) ((a) + ((b) |-| (a)))
#define LOWER(a, b) ((a) - ((a) |-| (b)))
#define TOTAL(each) (each.q0 + each.q1 + each.q2 + each.q3 + each.q4 + each.q5 + each.q6 + each.q7)

// Long enough to drain any buffer, and short enough that its product with a rate fits 62 bits.
const micros_t LONGEST_PAUSE = (1 << 24) - 1;
#define BYTES_IN(time, rate) (((bit<64>) LOWER(time, LONGEST_PAUSE) * (bit<64>) (rate)) >> RATE_BITS)

#define BYTES_FIELD(i) bytes_t q##i;
struct queue_bytes_t {
    EACH_QUEUE(BYTES_FIELD)
}



// A port, with its index and its queues' in the registers. BMv2 spends a field and several
// allocations on every index that is an expression, so these are worked out once, in a table's
// action, from which p4c does not copy them back into each use.
#define INDEX_FIELD(i) index_t q##i;
struct place_t {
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

// What the controller has said about the output port.
struct port_settings_t {
    bool managed;
    bytes_t buffer;
    rate_t rate;
    queue_t last_queue;
    queue_t default_queue;
    queue_set_t strict;
    micros_t patience;
    epoch_t epoch;
    // Which of the tables that most ports do without are worth a look-up.
    bit<3> extras;
    // S_i: the part of the buffer that is each queue's by right.
    queue_bytes_t share;
    // A full frame at the topology's MTU, without tags.
    bytes_t frame;
    inverse_t frame_inverse;
}

// The output port's backlog, not counting the packet in hand.
struct backlog_t {
    queue_bytes_t each;
    bytes_t port;
    bytes_t queue;
}

// What a packet carries through its queue, from ingress to egress.
struct ticket_t {
    bool valid;
    queue_t queue;
    index_t index;
    bytes_t length;
    // The queue's admitted total, with this packet.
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
    // 0 for none.
    rate_t rate;
    // What it may send at once beyond that rate.
    bytes_t burst;
}

// What a clone is to be made into.
struct clone_t {
    @field_list(WEIR_FIELD_LIST) message_kind_t kind;
    @field_list(WEIR_FIELD_LIST) port_t port;
    @field_list(WEIR_FIELD_LIST) queue_t queue;
    @field_list(WEIR_FIELD_LIST) index_t cell;
    // A tenant's total and its queue's depth; or QCN's Q - Qold and Qeq - Q.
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
