/** The commands that run a controller or a switch, or work on its store or its chip. */
package dev.weir.cli.internal.serve;
