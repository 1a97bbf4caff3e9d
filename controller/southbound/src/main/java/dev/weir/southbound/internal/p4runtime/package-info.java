/** The parts of the P4Runtime client: arbitration, batches and slow calls. */
package dev.weir.southbound.internal.p4runtime;
