/** Plans the entries of the Tofino program, and refuses what the chip cannot do. */
package dev.weir.pipeline.internal.tofino;
