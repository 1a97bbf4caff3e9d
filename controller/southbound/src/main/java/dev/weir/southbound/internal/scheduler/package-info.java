/** Sets port rates, quanta and priorities: in Linux's HTB for BMv2, and in the embedded switch. */
package dev.weir.southbound.internal.scheduler;
