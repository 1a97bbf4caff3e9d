// Clears backlog that is counted but no longer exists. If the last packets of a queue are lost
// inside the switch, no later dequeue corrects the depth, and the queue would hold its buffer for
// ever.
//
// An audit runs once in each `patience`, which is far longer than a packet can wait in the round
// robin. If a queue had a backlog at the previous audit and has sent nothing since, that backlog is
// cleared. The exception is when the strict queues ahead of it used half of the port's time or
// more, since it may just be starved. If a real backlog is cleared, the queue's next dequeue
// restores it.
#ifndef WEIR_AUDIT_P4
#define WEIR_AUDIT_P4

#include "../core/state.p4"

// If two periods have passed since the last audit, no packet arrived during the second, so the
// queue must be empty.
#define AUDIT_QUEUE(i) \
    weir_admitted.read(admitted, port.q##i); \
    weir_gone.read(gone, port.q##i); \
    admitted_then.read(earlier_admitted, port.q##i); \
    gone_then.read(earlier_gone, port.q##i); \
    if (settings.strict[i:i] == 1) { \
        ahead = strict_before; \
        strict_before = strict_before + (gone - earlier_gone); \
    } else { \
        ahead = strict_sent; \
    } \
    if (gone != admitted && since >= settings.patience << 1) { \
        gone = admitted; \
        weir_gone.write(port.q##i, gone); \
    } else if (gone == earlier_gone && gone != earlier_admitted && (bit<64>) ahead < half) { \
        gone = earlier_admitted; \
        weir_gone.write(port.q##i, gone); \
    } \
    admitted_then.write(port.q##i, admitted); \
    gone_then.write(port.q##i, gone);

#define ADD_STRICT_SENT(i) \
    weir_gone.read(gone, port.q##i); \
    gone_then.read(earlier_gone, port.q##i); \
    strict_sent = strict_sent + (bytes_t) settings.strict[i:i] * (gone - earlier_gone);

control Audit(in weir_port_index_t port, in port_settings_t settings, in micros_t now) {
    register<micros_t>(PORTS) audited_at;
    register<bytes_t>(QUEUES) admitted_then;
    register<bytes_t>(QUEUES) gone_then;

    apply {
        micros_t then;
        audited_at.read(then, port.index);
        micros_t since = now - then;
        if (since >= settings.patience) {
            audited_at.write(port.index, now);
            bit<64> half = BYTES_IN(settings.patience, settings.rate) >> 1;
            bytes_t admitted;
            bytes_t gone;
            bytes_t earlier_admitted;
            bytes_t earlier_gone;
            bytes_t ahead;
            bytes_t strict_before = 0;
            bytes_t strict_sent = 0;
            EACH_QUEUE(ADD_STRICT_SENT)
            EACH_QUEUE(AUDIT_QUEUE)
        }
    }
}

#endif
