/** Keeps the results of a sweep's runs. */
package dev.weir.simulator.internal.sweep;
