/** Simulated hosts, their NICs, and the wires between them. */
package dev.weir.simulator.internal.net;
