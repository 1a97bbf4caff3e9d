/** Lays a policy over a topology, and hands each switch to the planner for its target. */
package dev.weir.pipeline.internal.plan;
