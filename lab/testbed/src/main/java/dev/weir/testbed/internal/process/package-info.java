/** Starts processes in network namespaces, and cleans up all that a run has made. */
package dev.weir.testbed.internal.process;
