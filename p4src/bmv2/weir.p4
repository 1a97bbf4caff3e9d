// Weir's queue management, without any forwarding. WeirIngress runs once the output port is chosen,
// and WeirEgress at dequeue.
//
// Other pipelines include this file, so keep its path and its global names (see core/old_names.p4).
// Begin each new global name with "weir", so that it cannot clash with one of theirs.
#ifndef WEIR_P4
#define WEIR_P4

#include "admission/admit.p4"
#include "telemetry/answer.p4"
#include "depth/audit.p4"
#include "depth/depth_estimate.p4"
#include "classify/classify.p4"
#include "depth/depth.p4"
#include "core/loop.p4"
#include "marking/mark_enqueue.p4"
#include "classify/pias.p4"
#include "core/ports.p4"
#include "marking/mark_dequeue.p4"
#include "telemetry/report.p4"
#include "marking/round.p4"
#include "tenants/tenants.p4"
#include "core/old_names.p4"

// True for a packet that the pipeline must not forward or change: a message from the controller, or
// a packet that has come back from the scheduler loop (see core/loop.p4).
#define IS_WEIRS(hdr) (hdr.message.isValid() || hdr.shim.isValid())

struct weir_metadata_t {
    weir_port_index_t port;
    port_settings_t settings;
    // Whether the port's depth_source is the bridge (see depth/depth_estimate.p4).
    bool bridged;
    backlog_t backlog;
    bytes_t share;
    round_t round;
    // Whether the packet has reached a managed port in this pass, even if it was then dropped.
    bool arrived;
    excess_t excess;
    weir_relief_t relief;
    weir_cap_t cap;
    // The bridged metadata: what the packet carries from ingress to egress.
    weir_bridged_metadata_t ticket;
    clone_t cloned;
}

// Brings a port's state up to date and reads it: the thresholds, the depths and T_round. Runs for a
// packet that is about to join the port, and for a message from the controller about the port.
control Survey(in weir_headers_t hdr, in micros_t now, inout weir_metadata_t meta) {
    ResetThresholds() reset_thresholds;
    Audit() audit;
    // The annotation fixes the prefix that this control's registers have in the P4Info.
    @name("believe") WeirDepthEstimate() depth_estimate;
    Depth() depth;
    AgeRound() age_round;

    apply {
        reset_thresholds.apply(meta.port, meta.settings);
        audit.apply(meta.port, meta.settings, now);
        depth_estimate.apply(meta.port, meta.settings, now, hdr.correction, meta.bridged,
                             meta.backlog.each);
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

// Classifies a packet, and then either admits, marks and enqueues it, or drops it.
control Arrive(in traffic_t traffic, inout weir_metadata_t meta, inout standard_metadata_t std) {
    Classify() classify;
    Pias() pias;
    Tenants() tenants;
    Admit() admit;
    MarkAtEnqueue() mark;
    Enqueue() enqueue;
    WeirAddToEstimate() add_to_estimate;

#define IF_CHOSEN(i) \
    if (meta.ticket.queue == i) { \
        meta.ticket.index = meta.port.q##i; \
        meta.backlog.queue = meta.backlog.each.q##i; \
        meta.share = meta.settings.share.q##i; \
    } else

    // This is an action because p4c would otherwise make a table of each branch.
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
                add_to_estimate.apply(meta.port, meta.ticket);
            }
        } else {
            mark_to_drop(std);
        }
    }
}

control WeirIngress(inout weir_headers_t hdr, inout weir_metadata_t meta, in traffic_t traffic,
                    inout standard_metadata_t std) {
    // The difference from the interface's own count is what BMv2 lost before P4 saw it.
    @name(".weir_received")
    counter(PORTS, CounterType.packets) received;
    // Frames that exceed the MTU. They are forwarded, but any interface that is too small drops
    // them.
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
        if (WEIR_IS_COUNTED(std.ingress_port)) {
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
        // Weir does not manage multicast, because all the copies would carry the same stamp.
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
                && WEIR_IS_COUNTED(std.ingress_port)) {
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
