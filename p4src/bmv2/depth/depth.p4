// Queue depth as the difference of two running totals: bytes admitted and bytes gone. Each packet
// is stamped with its queue's admitted total, and at dequeue that stamp becomes the total gone. So
// if a packet is lost inside the switch, the next dequeue corrects the depth.
#ifndef WEIR_DEPTH_P4
#define WEIR_DEPTH_P4

#include "../core/state.p4"

// The total gone is read first, so that it cannot exceed the admitted total even if egress runs
// between the two reads.
#define READ_DEPTH_INTO(place, i) \
    weir_gone.read(gone, port.q##i); \
    weir_admitted.read(place, port.q##i); \
    place = place - gone;
#define READ_DEPTH(i) READ_DEPTH_INTO(depth.q##i, i)

control Depth(in weir_port_index_t port, out queue_bytes_t depth) {
    apply {
        bytes_t gone;
        EACH_QUEUE(READ_DEPTH)
    }
}

control Enqueue(in weir_port_index_t port, in micros_t now,
                inout weir_bridged_metadata_t bridged_md) {
    apply {
        bridged_md.arrived_at = (short_micros_t) now;
        bridged_md.valid = true;
        weir_admitted.read(bridged_md.stamp, bridged_md.index);
        bridged_md.stamp = bridged_md.stamp + bridged_md.length;
        weir_admitted.write(bridged_md.index, bridged_md.stamp);
        weir_byte_clock.read(bridged_md.arrived, port.index);
    }
}

// Records a departure. `remaining` is the queue's depth once the packet has left.
control Dequeue(in weir_port_index_t port, in weir_bridged_metadata_t bridged_md,
                out bytes_t remaining) {
    @name(".weir_transmitted")
    counter(QUEUES, CounterType.packets_and_bytes) transmitted;

    apply {
        bytes_t gone;
        weir_gone.read(gone, bridged_md.index);
        if (gone + bridged_md.length != bridged_md.stamp) {
            // The difference can be negative, so two packets that were only reordered cancel out.
            bytes_t lost;
            weir_lost.read(lost, port.index);
            lost = lost + bridged_md.stamp - bridged_md.length - gone;
            weir_lost.write(port.index, lost);
        }
        weir_gone.write(bridged_md.index, bridged_md.stamp);
        weir_admitted.read(remaining, bridged_md.index);
        remaining = remaining - bridged_md.stamp;
        transmitted.count(bridged_md.index);
    }
}

#endif
