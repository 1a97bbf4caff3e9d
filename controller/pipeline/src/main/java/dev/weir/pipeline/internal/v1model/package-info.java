/** Plans the entries of the v1model program, for BMv2 and the embedded switch. */
package dev.weir.pipeline.internal.v1model;
