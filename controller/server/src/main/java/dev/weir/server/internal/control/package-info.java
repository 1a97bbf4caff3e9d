/** Wires the parts of a controller together, and reads its switches. */
package dev.weir.server.internal.control;
