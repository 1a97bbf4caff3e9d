/** What the planners for all targets share: routes, trunks, and the plan's budget. */
package dev.weir.pipeline.internal.entries;
