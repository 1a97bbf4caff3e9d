/** The process around a command: its log, its shutdown and its installation. */
package dev.weir.cli.internal.process;
