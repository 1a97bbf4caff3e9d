// QCN's congestion point (IEEE 802.1Qau), with AF-QCN's fairness term, and the message that it
// sends.
//
// It runs in egress, which sees all of a queue's traffic and its true depth. Fb = (Q - Qeq) + 2 (Q
// - Qold) is known too late in the pipeline to set the gap to the next sample, so the gap depends
// on Q - Qeq alone.
#ifndef WEIR_QCN_P4
#define WEIR_QCN_P4

#include "../depth/dequeue.p4"
#include "../router/parser.p4"

// Converts cells to QCN's units of 64 bytes: times 1.25 on Tofino 1, and times 2.75 on Tofino 2.
// Each step is its own action, or the compiler would try to merge them into one instruction.
control CellsToUnits(in bit<16> cells, out units_t units) {
    COPIER(bit<16>) copy;
    units_t whole;
    units_t quarter;

    action take() {
        whole = (units_t) copy.get({cells});
    }

#if __TARGET_TOFINO__ == 2
    action split() {
        quarter = whole >> 2;
        units = whole << 1;
    }

    action subtract() {
        whole = whole - quarter;
    }

    action add() {
        units = units + whole;
    }
#else
    action split() {
        quarter = whole >> 2;
    }

    action subtract() {}

    action add() {
        units = whole + quarter;
    }
#endif

    apply {
        take();
        split();
        subtract();
        add();
    }
}

// Samples a queue's packets. If Fb is positive, the packet is mirrored, and the copy becomes a
// notification. A packet can have only one mirror copy, so this replaces a depth report if one was
// due. The next report makes up for it.
control CongestionPoint(in bridged_metadata_h bridged_md, in departure_t departure, in units_t depth,
                        in bool is_notification, inout sample_h sample,
                        inout MirrorType_t mirror_type) {
    Register<bytes_t, slot_t>(SLOTS) until_sample;
    Register<units_t, slot_t>(SLOTS) old_depths;

    bytes_t own_gap;
    bit<1> sampled;
    units_t measure;
    units_t own_less;
    excess_t fairness;

    RegisterAction<bytes_t, slot_t, bit<1>>(until_sample) count_down = {
        void apply(inout bytes_t left, out bit<1> reached) {
            reached = 0;
            if (left <= departure.length) {
                left = own_gap;
                reached = 1;
            } else {
                left = left - departure.length;
            }
        }
    };

    RegisterAction<units_t, slot_t, units_t>(old_depths) replace = {
        void apply(inout units_t stored, out units_t difference) {
            difference = depth - stored;
            stored = depth;
        }
    };

    @name(".weir_sample")
    action set_gap(bytes_t gap, units_t less) {
        own_gap = gap;
        own_less = less;
    }

    // Two bits of the packet's arrival time choose among four gaps, which is the jitter.
    @name(".weir_notification")
    table notification {
        key = {
            departure.shape : exact @name("shape");
            bridged_md.arrived_at[6:5] : exact @name("jitter");
            departure.enq_depth : lpm @name("depth");
        }
        actions = { set_gap; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 1024;
    }

    action add_delta() {
        measure = sample.offset |+| sample.delta;
    }

    action add_delta_again() {
        measure = measure |+| sample.delta;
    }

    // `eighths` is 8 Fb.
    @name(".weir_plain")
    action plain(bit<16> eighths) {
        sample.feedback = eighths;
    }

    // `eighths` is 7 Fb, and floor(64 D) is the other eighth.
    @name(".weir_fair")
    action fair(bit<16> eighths) {
        sample.feedback = fairness + eighths;
    }

    @name(".weir_feedback")
    table quantiser {
        key = {
            departure.shape : exact @name("shape");
            measure : lpm @name("measure");
        }
        actions = { plain; fair; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 3072;
    }

    apply {
        sample.setValid();
        sample.kind = KIND_SAMPLE;
        sample.port = departure.port;
        sample.queue = bridged_md.queue;
        fairness = bridged_md.excess >> 10;
        notification.apply();
        sample.offset = depth + own_less;
        if (own_gap != 0 && !is_notification) {
            sampled = count_down.execute(departure.slot);
        }
        if (sampled == 1) {
            sample.delta = replace.execute(departure.slot);
        }
        add_delta();
        add_delta_again();
        quantiser.apply();
        if (sampled == 1 && sample.feedback[15:15] == NOT_NEGATIVE && sample.feedback[8:3] != 0) {
            mirror_type = MIRROR_SAMPLE;
        }
    }
}

// The frame's EtherType and the 40 bytes after it, which hold any IP addresses.
const bit<16> ENCAPSULATED_BYTES = 42;

// Turns a sample into a notification to the frame's source, with the same VLAN tag and CN-TAG. The
// pragmas put the fields in 16-bit containers. That is the only layout in which they can be copied
// as needed, and the compiler does not find it unaided.
#define IN_HALVES(field, ...) @pa_container_size("egress", field, __VA_ARGS__)
IN_HALVES("hdr.frame.ethernet.destination", 16, 16, 16)
IN_HALVES("hdr.frame.ethernet.source", 16, 16, 16)
IN_HALVES("hdr.frame.ethernet.ether_type", 16)
IN_HALVES("hdr.frame.cnm.congestion_point", 16, 16, 16, 16)
IN_HALVES("hdr.frame.cnm.offset", 16)
IN_HALVES("hdr.frame.cnm.delta", 16)
IN_HALVES("hdr.frame.cnm.destination", 16, 16, 16)
IN_HALVES("hdr.frame.cnm.length", 16)
IN_HALVES("hdr.frame.cnm.ether_type", 16)
control WriteNotification(inout headers_t hdr) {
    COPIER(bit<6>) copy;
    COPIER(pcp_t) copy_priority;

    // One action cannot fill a header both from constants and from fields with a different
    // alignment.
    action turn_round() {
        hdr.frame.cnm.destination = hdr.frame.ethernet.destination;
        hdr.frame.ethernet.destination = hdr.frame.ethernet.source;
        // On the wire the offset is Qeq - Q, the opposite of the paper's.
        hdr.frame.cnm.offset = 0 - (bit<16>) hdr.weir.sample.offset;
        hdr.frame.cnm.delta = (bit<16>) hdr.weir.sample.delta;
    }

    action give_feedback() {
        hdr.frame.cnm.feedback = copy.get({hdr.weir.sample.feedback[8:3]});
    }

    @name(".weir_identify")
    action identify(mac_t mac, bit<64> congestion_point) {
        hdr.frame.ethernet.source = mac;
        hdr.frame.cnm.congestion_point = congestion_point;
    }

    @name(".weir_identity")
    table identity {
        key = {
            hdr.weir.sample.port : exact @name("port");
            hdr.weir.sample.queue : exact @name("queue");
        }
        actions = { identify; @defaultonly NoAction; }
        const default_action = NoAction;
        size = MANAGED_QUEUES;
    }

    apply {
        hdr.weir.notification = {KIND_NOTIFICATION};
        hdr.frame.cnm.setValid();
        hdr.frame.cnm.version = 0;
        hdr.frame.cnm.reserved = 0;
        hdr.frame.cnm.padding = 0;
        hdr.frame.cnm.pcp = 0;
        hdr.frame.cnm.length = ENCAPSULATED_BYTES;
        turn_round();
        give_feedback();
        identity.apply();
        if (hdr.frame.vlan.isValid()) {
            hdr.frame.cnm.pcp = copy_priority.get({hdr.frame.vlan.pcp});
        }
        // What follows the tags is encapsulated, from its EtherType on.
        if (hdr.frame.cn_tag.isValid()) {
            hdr.frame.cnm.ether_type = hdr.frame.cn_tag.ether_type;
            hdr.frame.cn_tag.ether_type = ETHERTYPE_CNM;
        } else if (hdr.frame.vlan.isValid()) {
            hdr.frame.cnm.ether_type = hdr.frame.vlan.ether_type;
            hdr.frame.vlan.ether_type = ETHERTYPE_CNM;
        } else {
            hdr.frame.cnm.ether_type = hdr.frame.ethernet.ether_type;
            hdr.frame.ethernet.ether_type = ETHERTYPE_CNM;
        }
    }
}

#endif
