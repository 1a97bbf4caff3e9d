// The registers that ingress and egress share. BMv2 runs the two on different threads, and locks a
// register only for one action. So each register here has one writer, or is updated within a single
// action.
//
// Signed values are stored as unsigned, and cast where their sign matters, because BMv2 reads a
// negative cell into a signed field as a large positive number.
#ifndef WEIR_STATE_P4
#define WEIR_STATE_P4

#include "types.p4"

// A queue's depth is the difference of these two running totals.
register<bytes_t>(QUEUES) weir_admitted;
register<bytes_t>(QUEUES) weir_gone;

// Bytes that were admitted to a port but never dequeued.
register<bytes_t>(PORTS) weir_lost;

// For the depth bridge: ingress's estimate of each depth, when the estimates were last drained, the
// total of the controller's corrections, and how old the latest correction was when it arrived.
register<fine_bytes_t>(QUEUES) weir_believed;
register<micros_t>(PORTS) weir_believed_at;
register<bytes_t>(QUEUES) weir_corrected;
register<micros_t>(PORTS) weir_bridge_lag;

// DynaQ's T_i - S_i.
register<bytes_t>(QUEUES) weir_extra;

// The total of bytes that a port has sent. It is an exact clock while the port is busy.
register<bytes_t>(PORTS) weir_byte_clock;
// MQ-ECN's C * T_round.
register<round_t>(PORTS) weir_round;
// The smoothed weight of the backlogged queues, for MQ-ECN without rounds.
register<round_t>(PORTS) weir_backlogged;
// Whether a queue's depth is falling, for CEDM.
register<bit<1>>(QUEUES) weir_falling;
// When the port last began to send a packet, and that packet's length.
register<micros_t>(PORTS) weir_last_sent_at;
register<bytes_t>(PORTS) weir_last_sent_length;

#endif
