/** Turns a switch's counters into rates, shares and verdicts. */
package dev.weir.server.internal.telemetry;
