/** Reads distributions of flow sizes. */
package dev.weir.simulator.internal.workload;
