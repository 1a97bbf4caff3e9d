/** Opens the flows of an experiment's traffic, and counts what they deliver. */
package dev.weir.simulator.internal.traffic;
