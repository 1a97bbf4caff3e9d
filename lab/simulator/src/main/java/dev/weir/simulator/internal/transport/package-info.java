/** The senders and receivers of each transport. */
package dev.weir.simulator.internal.transport;
