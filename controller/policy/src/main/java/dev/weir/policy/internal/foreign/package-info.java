/** Reads the topologies of the P4 tutorials and of p4-utils. */
package dev.weir.policy.internal.foreign;
