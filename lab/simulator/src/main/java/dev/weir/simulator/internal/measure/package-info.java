/** Turns a run's samples into its results. */
package dev.weir.simulator.internal.measure;
