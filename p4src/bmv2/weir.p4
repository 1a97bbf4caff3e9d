// Weir's queue management, apart from any forwarding: WeirIngress runs once the output port is
// chosen, and WeirEgress at dequeue.
#ifndef WEIR_P4
#define WEIR_P4

#include "admit.p4"
#include "answer.p4"
#include "audit.p4"
#include "believe.p4"
#include "classify.p4"
#include "depth.p4"
#include "loop.p4"
#include "mark.p4"
#include "pias.p4"
#include "ports.p4"
#include "remark.p4"
#include "report.p4"
#include "round.p4"
#include "tenants.p4"

// A packet that the pipeline must not forward or change: a message, or one back from the loop.
#define IS_WEIRS(hdr) (hdr.message.isValid() || hdr.shim.isValid())

// The two values of instance_type that are clones.
#define IS_CLONE(std) (std.instance_type == 1 || std.instance_type == 2)

struct weir_metadata_t {
    place_t port;
    port_settings_t settings;
    bool bridged;
    backlog_t backlog;
    bytes_t share;
    round_t round;
    // Whether the packet has come to a managed port in this pass, be it admitted or not.
    bool arrived;
    excess_t excess;
    weir_relief_t relief;
    weir_cap_t cap;
    ticket_t ticket;
    clone_t cloned;
}

// Finds the state of a port, for a packet that is about to join it or for a reading.
control Survey(in weir_headers_t hdr, in micros_t now, inout weir_metadata_t meta) {
    ResetThresholds() reset_thresholds;
    Audit() audit;
    Believe() believe;
    Depth() depth;
    AgeRound() age_round;

    apply {
        reset_thresholds.apply(meta.port, meta.settings);
        audit.apply(meta.port, meta.settings, now);
        believe.apply(meta.port, meta.settings, now, hdr.correction, meta.bridged, meta.backlog.each);
        if (!meta.bridged) {
            depth.apply(meta.port, meta.backlog.each);
        }
        meta.backlog.port = TOTAL(meta.backlog.each);
        if (meta.backlog.port == 0) {
            age_round.apply(meta.port, meta.settings, now, !hdr.message.isValid(), meta.round);
        } else {
            weir_round.read(meta.round, meta.port.index);
        }
    }
}

// Takes a packet to its queue, or drops it.
control Arrive(in traffic_t traffic, inout weir_metadata_t meta, inout standard_metadata_t std) {
    Classify() classify;
    Pias() pias;
    Tenants() tenants;
    Admit() admit;
    MarkAtEnqueue() mark;
    Enqueue() enqueue;
    AddToBelief() add_to_belief;

#define IF_CHOSEN(i) \
    if (meta.ticket.queue == i) { \
        meta.ticket.index = meta.port.q##i; \
        meta.backlog.queue = meta.backlog.each.q##i; \
        meta.share = meta.settings.share.q##i; \
    } else

    // An action, where p4c would otherwise make a table of each branch of the choice.
    action join() {
        meta.ticket.length = std.packet_length;
        EACH_QUEUE(IF_CHOSEN) {}
    }

    apply {
        bool admitted;
        micros_t now = std.ingress_global_timestamp;
        meta.arrived = true;
        classify.apply(meta.port, meta.settings, traffic, meta.ticket.queue);
        pias.apply(meta.port, meta.settings, traffic, now, meta.ticket.queue);
        join();
        if (HAS_TENANTS_OR_QCN(meta.settings)) {
            tenants.apply(meta.port, traffic, meta.ticket, meta.backlog.queue, now, meta.excess,
                          meta.relief, meta.cap, meta.cloned);
        }
        admit.apply(meta.port, meta.ticket, meta.settings, meta.backlog, meta.share, meta.excess,
                    meta.cap, now, admitted);
        if (admitted) {
            meta.ticket.has_payload = traffic.payload != 0;
            mark.apply(meta.port, meta.settings, meta.backlog, meta.round, now, meta.ticket);
            enqueue.apply(meta.port, now, meta.ticket);
            std.priority = meta.ticket.queue;
            if (meta.bridged) {
                add_to_belief.apply(meta.port, meta.ticket);
            }
        } else {
            mark_to_drop(std);
        }
    }
}

control WeirIngress(inout weir_headers_t hdr, inout weir_metadata_t meta, in traffic_t traffic,
                    inout standard_metadata_t std) {
    // Set against an interface's own count, this shows what BMv2 lost before P4 saw it.
    @name(".weir_received")
    counter(PORTS, CounterType.packets) received;
    // Frames that the MTU does not allow. They go on, but are lost wherever an interface is too small.
    @name(".weir_oversize")
    counter(PORTS, CounterType.packets) oversize;

    LeaveLoop() leave_loop;
    SetExcess() set_excess;
    Ports() ports;
    Survey() survey;
    Answer() answer;
    Arrive() arrive;
    EnterLoop() enter_loop;

    apply {
        if ((index_t) std.ingress_port < PORTS) {
            received.count((index_t) std.ingress_port);
        }
        if (hdr.shim.isValid()) {
            leave_loop.apply(hdr.shim, meta.port, meta.ticket, std);
            return;
        }
        if (hdr.excess.isValid()) {
            set_excess.apply(hdr.excess, hdr.message.reserved, std.ingress_global_timestamp);
            mark_to_drop(std);
            return;
        }
        // Multicast copies would share one stamp, so they pass Weir by.
        if (std.mcast_grp != 0) {
            return;
        }
        meta.port.number = hdr.message.isValid() ? (port_t) hdr.message.port : std.egress_spec;
        ports.apply(meta.port, meta.settings);
        if (meta.settings.managed) {
            survey.apply(hdr, std.ingress_global_timestamp, meta);
        }
        if (hdr.message.isValid()) {
            answer.apply(meta.port, meta.backlog, meta.round, hdr, std);
            return;
        }
        if (meta.settings.managed) {
            arrive.apply(traffic, meta, std);
        }
        enter_loop.apply(
            traffic.is_ip, meta.backlog.port, hdr.shim, meta.ticket, meta.settings.frame, std);
        if (std.packet_length > meta.settings.frame + WEIR_TAG_BYTES && meta.settings.frame != 0
                && (index_t) std.ingress_port < PORTS) {
            oversize.count((index_t) std.ingress_port);
        }
    }
}

control WeirEgress(inout weir_headers_t hdr, inout weir_metadata_t meta, inout ecn_t ecn,
                   inout standard_metadata_t std) {
    Dequeue() dequeue;
    SampleRound() sample_round;
    MarkAtDequeue() mark;
    RequestReport() request_report;
    WriteReport() write_report;
    WriteUsage() write_usage;

    apply {
        micros_t now = std.egress_global_timestamp;
        if (meta.ticket.valid) {
            bytes_t remaining;
            dequeue.apply(meta.port, meta.ticket, remaining);
            sample_round.apply(meta.port, meta.ticket, remaining, now);
            mark.apply(meta.port, remaining, now, meta.ticket, ecn);
            request_report.apply(meta.port, now, meta.cloned);
        } else if (IS_CLONE(std)) {
            if (meta.cloned.kind == MESSAGE_REPORT) {
                write_report.apply(meta.cloned.port, meta.port, now, hdr);
            } else if (meta.cloned.kind == MESSAGE_USAGE) {
                write_usage.apply(meta.cloned, now, hdr);
            }
        }
    }
}

#endif
