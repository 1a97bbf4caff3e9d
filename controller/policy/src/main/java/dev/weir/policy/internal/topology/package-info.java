/** Reads Weir's own topology format: the shapes, and the explicit lists. */
package dev.weir.policy.internal.topology;
