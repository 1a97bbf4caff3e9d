/** Writes policies and topologies so that they read back the same. */
package dev.weir.policy.internal.write;
