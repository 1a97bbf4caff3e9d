/**
 * The clock and the scheduler that sessions, leases and control loops are given, so that they run
 * in virtual time as well as by the wall clock.
 */
package dev.weir.server.internal.time;
