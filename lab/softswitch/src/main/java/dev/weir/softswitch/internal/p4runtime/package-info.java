/** The switch's gRPC services: P4Runtime, and its scheduler's. */
package dev.weir.softswitch.internal.p4runtime;
