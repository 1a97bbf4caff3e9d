/** Keeps a process from making a plan that its heap cannot hold; it is not supported. */
package dev.weir.pipeline.internal.memory;
