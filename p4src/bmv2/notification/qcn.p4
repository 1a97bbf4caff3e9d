// QCN's congestion point (IEEE 802.1Qau), with AF-QCN's fairness term, and the message that it
// sends.
//
// Fb = (Q - Qeq) + 2 (Q - Qold), scaled so that 5 Qeq is 63, and kept as a sign and six bits.
// AF-QCN takes 7/8 of that signed value and adds 1/8 of floor(64 D). Weir then subtracts the
// tenant's relief, which is not in the paper. A message is sent only if Fb is positive. It leaves
// by the port that the sampled frame came in by.
#ifndef WEIR_QCN_P4
#define WEIR_QCN_P4

#include "../router/parser.p4"

// Marks a clone that is to become a notification. The controller never sees this kind.
const message_kind_t MESSAGE_NOTIFICATION = 0x80;
const bytes_t MAX_FEEDBACK = 63;
// The clone session that leads to port p is this plus p.
const bit<32> PORT_SESSIONS = 0x4000;
// The gap to the next sample, in units of 500 bytes. These are eight 16-bit entries, indexed from
// the lowest by the last Fb / 8.
const bit<128> SAMPLE_GAPS = 0x0025_002b_0032_003c_004b_0064_0096_012c;
// The size of that unit is drawn from this range, which gives the gap a jitter of 15%.
const bytes_t MIN_GAP_UNIT = 425;
const bytes_t MAX_GAP_UNIT = 575;
const bit<16> MAX_ENCAPSULATED = 64;
// The message gives Qeq - Q (the opposite of the paper's offset) and Q - Qold in 64-byte units.
const bit<8> DEPTH_UNIT_BITS = 6;

control CongestionPoint(inout weir_metadata_t meta, in port_t ingress_port) {
    register<bytes_t>(QUEUES) until_sample;
    register<bytes_t>(QUEUES) old_depth;

    bytes_t target = 0;
    fraction_t unit = 0;
    bool is_fair = false;

    @name(".weir_sample")
    action sample(bytes_t equilibrium, fraction_t scale, bit<1> fair) {
        target = equilibrium;
        unit = scale;
        is_fair = fair == 1;
    }

    @name(".weir_notification")
    table notification {
        key = { meta.port.number : exact @name("port"); }
        actions = { sample; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS;
    }

    apply {
        if (meta.arrived && HAS_TENANTS_OR_QCN(meta.settings)) {
            notification.apply();
        }
        if (target != 0) {
            bytes_t left;
            until_sample.read(left, meta.ticket.index);
            left = left |-| meta.ticket.length;
            // A packet can have only one clone. If a usage message has it, the next packet is
            // sampled.
            if (left == 0 && meta.cloned.kind != MESSAGE_USAGE) {
                bytes_t before;
                old_depth.read(before, meta.ticket.index);
                old_depth.write(meta.ticket.index, meta.backlog.queue);
                bytes_t offset = meta.backlog.queue - target;
                bytes_t delta = meta.backlog.queue - before;
                bytes_t measure = offset + (delta << 1);
                bool negative = (signed_bytes_t) measure < 0;
                bytes_t magnitude = SCALE(negative ? -measure : measure, unit);
                bit<10> congestion = (bit<10>) LOWER(magnitude, MAX_FEEDBACK);
                bit<10> feedback = negative ? 0 : congestion;
                if (is_fair) {
                    feedback = 7 * feedback + (bit<10>) meta.excess[15:10];
                    feedback = (negative ? feedback |-| (7 * congestion) : feedback) >> 3;
                }
                bit<6> quantised = (bit<6>) feedback;
                bit<3> pace = quantised[5:3];
                if (is_fair) {
                    quantised = (bit<6>) ((weir_relief_t) quantised |-| meta.relief);
                }
                if (quantised > 0) {
                    meta.cloned = {
                        MESSAGE_NOTIFICATION, meta.port.number, meta.ticket.queue, 0, delta,
                        -offset, quantised
                    };
                    clone_preserving_field_list(
                        CloneType.I2E, PORT_SESSIONS + (bit<32>) ingress_port, WEIR_FIELD_LIST);
                }
                bytes_t gap_unit;
                random(gap_unit, MIN_GAP_UNIT, MAX_GAP_UNIT);
                left = gap_unit * (bytes_t) (bit<16>) (SAMPLE_GAPS >> (pace ++ 4w0));
            }
            until_sample.write(meta.ticket.index, left);
        }
    }
}

bit<16> in_depth_units(in bytes_t bytes) {
    signed_bytes_t units = (signed_bytes_t) bytes >> DEPTH_UNIT_BITS;
    if (units > 0x7fff) {
        units = 0x7fff;
    } else if (units < -0x8000) {
        units = -0x8000;
    }
    return (bit<16>) (bytes_t) units;
}

// Turns the clone of a sampled frame into a notification to the frame's source, with the same VLAN
// tag and CN-TAG.
control WriteNotification(inout headers_t hdr, in clone_t cloned, in bytes_t length) {
    mac_t own_mac = 0;

    @name(".weir_identify")
    action identify(mac_t mac) {
        own_mac = mac;
    }

    @name(".weir_identity")
    table identity {
        key = { cloned.port : exact @name("port"); }
        actions = { identify; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS;
    }

    apply {
        identity.apply();
        // What follows the tags is encapsulated, from its EtherType on.
        bit<16> inner_type;
        bytes_t tags = hdr.vlan.isValid() ? hdr.vlan.minSizeInBytes() : 32w0;
        if (hdr.cn_tag.isValid()) {
            inner_type = hdr.cn_tag.ether_type;
            hdr.cn_tag.ether_type = ETHERTYPE_CNM;
            tags = tags + hdr.cn_tag.minSizeInBytes();
        } else if (hdr.vlan.isValid()) {
            inner_type = hdr.vlan.ether_type;
            hdr.vlan.ether_type = ETHERTYPE_CNM;
        } else {
            inner_type = hdr.ethernet.ether_type;
            hdr.ethernet.ether_type = ETHERTYPE_CNM;
        }
        bytes_t outer = tags + hdr.ethernet.minSizeInBytes();
        bytes_t encapsulated = LOWER(length - outer + ETHERTYPE_BYTES, (bytes_t) MAX_ENCAPSULATED);
        hdr.cnm = {
            0, 0, cloned.feedback, own_mac ++ 4w0 ++ cloned.port ++ cloned.queue,
            in_depth_units(cloned.depth), in_depth_units(cloned.amount),
            hdr.vlan.isValid() ? hdr.vlan.pcp : 0, 0, hdr.ethernet.destination,
            (bit<16>) encapsulated, inner_type
        };
        hdr.ethernet.destination = hdr.ethernet.source;
        hdr.ethernet.source = own_mac;
        truncate(outer + hdr.cnm.minSizeInBytes() + encapsulated - ETHERTYPE_BYTES);
    }
}

#endif
