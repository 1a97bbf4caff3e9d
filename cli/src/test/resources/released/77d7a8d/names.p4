// Names every type, constant and control that bmv2/weir.p4 declared in this release. A user's
// pipeline may name any of them, so this file must go on compiling.
#include <core.p4>
#include <v1model.p4>

#include "bmv2/weir.p4"

#define TYPE(name) typedef name type_##name;
TYPE(backlog_t) TYPE(basis_t) TYPE(beliefs_t) TYPE(bid_t) TYPE(bids_t) TYPE(bytes_t) TYPE(clone_t)
TYPE(correction_h) TYPE(dscp_t) TYPE(ecn_t) TYPE(epoch_t) TYPE(excess_h) TYPE(excess_t)
TYPE(fine_bytes_t) TYPE(fraction_t) TYPE(index_t) TYPE(inverse_t) TYPE(limits_t) TYPE(mac_t)
TYPE(message_h) TYPE(message_kind_t) TYPE(micros_t) TYPE(pcp_t) TYPE(place_t) TYPE(pool_t)
TYPE(port_settings_t) TYPE(port_t) TYPE(queue_bytes_t) TYPE(queue_set_t) TYPE(queue_t) TYPE(rate_t)
TYPE(reading_h) TYPE(report_h) TYPE(round_t) TYPE(shim_h) TYPE(short_micros_t) TYPE(signed_bytes_t)
TYPE(ticket_t) TYPE(traffic_t) TYPE(turns_t) TYPE(usage_h) TYPE(weight_t) TYPE(weights_t)
TYPE(weir_headers_t) TYPE(weir_metadata_t)

#define CONSTANT(type, name) const type constant_##name = name;
CONSTANT(bytes_t, ALL_BYTES) CONSTANT(basis_t, BASIS_NONE) CONSTANT(basis_t, BASIS_WEIGHTS)
CONSTANT(bid_t, BID_BIAS) CONSTANT(bit<32>, CONTROLLER_SESSION) CONSTANT(port_t, CPU_PORT)
CONSTANT(ecn_t, ECN_CE) CONSTANT(ecn_t, ECN_NOT_ECT) CONSTANT(bit<16>, ETHERTYPE_ARP)
CONSTANT(bit<16>, ETHERTYPE_CNM) CONSTANT(bit<16>, ETHERTYPE_CN_TAG)
CONSTANT(bit<16>, ETHERTYPE_IPV4) CONSTANT(bit<16>, ETHERTYPE_IPV6)
CONSTANT(bit<16>, ETHERTYPE_VLAN) CONSTANT(bit<16>, ETHERTYPE_WEIR) CONSTANT(bit<8>, FALLING_BITS)
CONSTANT(bit<32>, FLOW_CELLS) CONSTANT(bit<8>, FRACTION_BITS) CONSTANT(bit<64>, FRAME_BYTES)
CONSTANT(inverse_t, FRAME_INVERSE) CONSTANT(bit<8>, LAPSE_INTERVALS_BITS)
CONSTANT(fraction_t, LARGEST_FRACTION) CONSTANT(micros_t, LONGEST_PAUSE)
CONSTANT(bytes_t, LONGEST_RUN) CONSTANT(bytes_t, LONGEST_SAMPLE) CONSTANT(port_t, LOOP_PORT)
CONSTANT(message_kind_t, MESSAGE_CORRECTION) CONSTANT(message_kind_t, MESSAGE_ECHO)
CONSTANT(message_kind_t, MESSAGE_EXCESS) CONSTANT(message_kind_t, MESSAGE_READING)
CONSTANT(message_kind_t, MESSAGE_REPORT) CONSTANT(message_kind_t, MESSAGE_USAGE)
CONSTANT(bit<64>, MOST_TURNS) CONSTANT(bid_t, NO_BID) CONSTANT(bit<32>, PORTS)
CONSTANT(bit<8>, PROTOCOL_TCP) CONSTANT(bit<8>, PROTOCOL_UDP) CONSTANT(bit<32>, QUEUES)
CONSTANT(bit<8>, RATE_BITS) CONSTANT(bit<8>, ROUND_BITS) CONSTANT(bytes_t, SHIM_BYTES)
CONSTANT(bit<8>, SLOPE_WEIGHT_BITS) CONSTANT(bit<32>, TENANT_CELLS) CONSTANT(bit<32>, TENANT_RULES)
CONSTANT(bit<8>, WEIR_FIELD_LIST)

#define INSTANCE(name) name() instance_##name;
control EveryControl() {
    INSTANCE(AddToBelief) INSTANCE(Admit) INSTANCE(AgeRound) INSTANCE(Answer) INSTANCE(Arrive)
    INSTANCE(Audit) INSTANCE(Believe) INSTANCE(Classify) INSTANCE(Depth) INSTANCE(Dequeue)
    INSTANCE(DynaQ) INSTANCE(Enqueue) INSTANCE(EnterLoop) INSTANCE(JoinPool) INSTANCE(LeaveLoop)
    INSTANCE(MarkAtDequeue) INSTANCE(MarkAtEnqueue) INSTANCE(MaxIdx) INSTANCE(Pias) INSTANCE(Ports)
    INSTANCE(RequestReport) INSTANCE(ResetThresholds) INSTANCE(SampleRound) INSTANCE(SetExcess)
    INSTANCE(Slope) INSTANCE(Survey) INSTANCE(Tenants) INSTANCE(WeighBacklog) INSTANCE(WeirEgress)
    INSTANCE(WeirIngress) INSTANCE(WriteReport) INSTANCE(WriteUsage)

    apply {}
}

// p4c needs a main, so this is a switch that does nothing.
struct none_t {}
parser NoParser(packet_in packet, out none_t hdr, inout none_t meta, inout standard_metadata_t std) {
    state start { transition accept; }
}
control NoChecksum(inout none_t hdr, inout none_t meta) { apply {} }
control NoControl(inout none_t hdr, inout none_t meta, inout standard_metadata_t std) { apply {} }
control NoDeparser(packet_out packet, in none_t hdr) { apply {} }
V1Switch(NoParser(), NoChecksum(), NoControl(), NoControl(), NoChecksum(), NoDeparser()) main;
