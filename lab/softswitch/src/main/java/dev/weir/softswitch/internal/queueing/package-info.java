/** The traffic manager: ports, their queues, and the scheduler. */
package dev.weir.softswitch.internal.queueing;
