// The ingress pipeline: route, classify, find the queue's depth and limit, and admit or drop.
//
// A sync message (see core/messages.p4) goes through the same controls, with the port and the queue
// that it is about, and is then relayed to the next pipe.
#ifndef WEIR_INGRESS_P4
#define WEIR_INGRESS_P4

#include "admission/admit.p4"
#include "admission/backlog.p4"
#include "depth/depth_estimate.p4"
#include "classify/classify.p4"
#include "depth/depth.p4"
#include "admission/dynaq.p4"
#include "router/forward.p4"
#include "depth/length.p4"
#include "core/pipe_sync.p4"
#include "core/ports.p4"
#include "tenants/tenants.p4"
#ifdef WEIR_HAS_GHOST
#include "depth/ghost.p4"
#endif

struct ingress_metadata_t {
    address_t to;
    move_h move;
    MirrorId_t session;
}

control Ingress(inout headers_t hdr, inout ingress_metadata_t meta,
                in ingress_intrinsic_metadata_t arrival,
                in ingress_intrinsic_metadata_from_parser_t parsed,
                inout ingress_intrinsic_metadata_for_deparser_t deparser,
                inout ingress_intrinsic_metadata_for_tm_t manager
#ifdef WEIR_HAS_GHOST
                , in ghost_intrinsic_metadata_t ghost
#endif
                ) {
    Forward() forward;
    Length() length;
    Classify() classify;
    Tenants() tenants;
    DecodeMove() change_for;
    Ports() ports;
    Queues() queues;
    ExtraThresholds() extras_of;
    Backlog() backlog;
    ReportedOccupancy() reported;
    Probe() probe;
    // The annotation fixes the prefix that this control's objects have in the P4Info.
    @name("believe") DepthEstimate() depth_estimate;
    Threshold() threshold;
    Depth() depth;
    Victim() victim;
    Admit() admit;
    SendMove() send_move;
    Relay() relay;
#ifdef WEIR_HAS_GHOST
    ReadGhost() read_ghost;
#endif

    COPIER(bit<8>) copy_millisecond;
    COPIER(bit<8>) copy_probe_slice;
    port_settings_t port;
    queue_settings_t queue;
    claim_t claim;
    extras_t change;
    extras_t extras;
    queue_set_t backlogged;
    cells_t occupancy;
    cells_t amount;
    bit<8> millisecond;
    bit<8> probe_slice;
    dscp_t dscp;

    action slice_clock() {
        millisecond = copy_millisecond.get({MILLISECOND(parsed.global_tstamp)});
        probe_slice = copy_probe_slice.get({PROBE_SLICE(parsed.global_tstamp)});
    }

    // These three actions subtract step by step, until claim.free and claim.limit are the room that
    // the port and the queue would have left with this packet.
    action take_occupancy() {
        claim.free = claim.free - occupancy;
    }

    action take_length() {
        claim.limit = claim.limit - claim.cost;
        claim.free = claim.free - claim.length;
    }

    action take_depth() {
        claim.limit = claim.limit - claim.depth;
        hdr.weir.bridged_md.estimate = claim.depth - hdr.weir.bridged_md.estimate;
    }

    apply {
        nanos_t now = NANOS(parsed.global_tstamp);
        slice_clock();
        meta.session = SYNC_SESSION;
        meta.move.setValid();
        meta.move.kind = KIND_MOVE;
        if (hdr.frame.ipv4.isValid()) {
            dscp = hdr.frame.ipv4.dscp;
        } else if (hdr.frame.ipv6.isValid()) {
            dscp = hdr.frame.ipv6.dscp;
        }
        if (hdr.frame.ethernet.isValid()) {
            hdr.weir.bridged_md.setValid();
            hdr.weir.bridged_md.kind = KIND_BRIDGED;
            hdr.weir.bridged_md.arrived_at = now;
            hdr.weir.bridged_md.excess = 0;
        }
        forward.apply(hdr.frame, hdr.weir, meta.to, arrival.ingress_port, port.number, port.routed);
        length.apply(hdr.frame, claim.length);
        classify.apply(hdr.frame, hdr.weir, dscp, port.number, queue.id);
        tenants.apply(hdr.frame, dscp, port, hdr.weir.bridged_md.excess, claim.refused);
        ports.apply(now, port, claim);
        queues.apply(now, port.number, queue, claim);
        change_for.apply(hdr.weir.move, change);
        extras_of.apply(port, change, extras);
        backlog.apply(port.number, millisecond, hdr.weir.move, backlogged);

        if (hdr.weir.report.isValid()) {
            amount = hdr.weir.report.depth;
        } else {
            amount = claim.length;
        }
        if (port.source == SOURCE_FEEDBACK) {
            reported.apply(port.number, hdr.weir.report, occupancy);
#ifdef WEIR_HAS_GHOST
        } else if (port.source == SOURCE_GHOST) {
            read_ghost.apply(port.number, queue.slot, claim.depth, occupancy);
#endif
        }
        take_occupancy();
        if (port.routed && port.source == SOURCE_FEEDBACK) {
            probe.apply(queue.slot, probe_slice, claim.probe);
        }
        depth_estimate.apply(port, queue, backlogged, amount, hdr.weir.bridged_md.estimate, claim);

        threshold.apply(port, queue.id, extras, claim);
        take_length();
        if (IS_ESTIMATED(port.source) && (port.routed || hdr.weir.report.isValid())) {
            depth.apply(queue.slot, hdr.weir.report.isValid(), amount, claim);
        }
        victim.apply(port.shape, queue.id, extras, backlogged, meta.move.victim);
        send_move.apply(port, queue, claim, backlogged, meta.move, deparser.mirror_type);
        take_depth();

        if (port.routed) {
            admit.apply(port, queue.id, claim, deparser.drop_ctl);
            manager.ucast_egress_port = port.number;
            manager.qid = (QueueId_t) queue.id;
            hdr.weir.bridged_md.queue = queue.id;
            hdr.weir.bridged_md.probe = claim.probe;
            hdr.weir.bridged_md.length = claim.length;
        } else {
            relay.apply(hdr.frame.ethernet, arrival.ingress_port, manager, deparser.drop_ctl);
        }
    }
}

#endif
