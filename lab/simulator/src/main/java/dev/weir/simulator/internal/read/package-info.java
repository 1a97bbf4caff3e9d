/** Reads the experiment format. */
package dev.weir.simulator.internal.read;
