/** Wires a topology up on Linux, with veth pairs or Mininet. */
package dev.weir.testbed.internal.site;
