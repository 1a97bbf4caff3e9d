// The way of a packet through ingress. A note takes the same way, with the port and the queue that it
// is about, and then goes on to the next pipe.
#ifndef WEIR_INGRESS_P4
#define WEIR_INGRESS_P4

#include "admit.p4"
#include "backlog.p4"
#include "believe.p4"
#include "classify.p4"
#include "depth.p4"
#include "dynaq.p4"
#include "forward.p4"
#include "length.p4"
#include "note.p4"
#include "ports.p4"
#include "tenants.p4"
#ifdef WEIR_HAS_GHOST
#include "ghost.p4"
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
    Change() change_for;
    Ports() ports;
    Queues() queues;
    Extras() extras_of;
    Backlog() backlog;
    Reported() reported;
    Probe() probe;
    Believe() believe;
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
        millisecond = copy_millisecond.get({parsed.global_tstamp[27:20]});
        probe_slice = copy_probe_slice.get({parsed.global_tstamp[31:24]});
    }

    action take_occupancy() {
        claim.free = claim.free - occupancy;
    }

    action take_length() {
        claim.limit = claim.limit - claim.cost;
        claim.free = claim.free - claim.length;
    }

    action take_depth() {
        claim.limit = claim.limit - claim.depth;
        hdr.weir.ticket.believed = claim.depth - hdr.weir.ticket.believed;
    }

    apply {
        nanos_t now = parsed.global_tstamp[31:0];
        slice_clock();
        meta.session = NOTE_SESSION;
        meta.move.setValid();
        meta.move.kind = KIND_MOVE;
        if (hdr.frame.ipv4.isValid()) {
            dscp = hdr.frame.ipv4.dscp;
        } else if (hdr.frame.ipv6.isValid()) {
            dscp = hdr.frame.ipv6.dscp;
        }
        if (hdr.frame.ethernet.isValid()) {
            hdr.weir.ticket.setValid();
            hdr.weir.ticket.kind = KIND_TICKET;
            hdr.weir.ticket.arrived_at = now;
            hdr.weir.ticket.excess = 0;
        }
        forward.apply(hdr.frame, hdr.weir, meta.to, arrival.ingress_port, port.number, port.routed);
        length.apply(hdr.frame, claim.length);
        classify.apply(hdr.frame, hdr.weir, dscp, port.number, queue.id);
        tenants.apply(hdr.frame, dscp, port, hdr.weir.ticket.excess, claim.refused);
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
        believe.apply(port, queue, backlogged, amount, hdr.weir.ticket.believed, claim);

        threshold.apply(port, queue.id, extras, claim);
        take_length();
        // Feedback and the bridge are the odd sources.
        if (port.source[0:0] == 1 && (port.routed || hdr.weir.report.isValid())) {
            depth.apply(queue.slot, hdr.weir.report.isValid(), amount, claim);
        }
        victim.apply(port.shape, queue.id, extras, backlogged, meta.move.victim);
        send_move.apply(port, queue, claim, backlogged, meta.move, deparser.mirror_type);
        take_depth();

        if (port.routed) {
            admit.apply(port, queue.id, claim, deparser.drop_ctl);
            manager.ucast_egress_port = port.number;
            manager.qid = (QueueId_t) queue.id;
            hdr.weir.ticket.queue = queue.id;
            hdr.weir.ticket.probe = claim.probe;
            hdr.weir.ticket.length = claim.length;
        } else {
            relay.apply(hdr.frame.ethernet, arrival.ingress_port, manager, deparser.drop_ctl);
        }
    }
}

#endif
