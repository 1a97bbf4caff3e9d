/**
 * Who gets what of a port, and whether that is fair. The simulator's results and the controller's
 * readings both come from here. This package is not supported.
 */
package dev.weir.pipeline.internal.share;
