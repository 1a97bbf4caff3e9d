/** The commands that run experiments. */
package dev.weir.cli.internal.lab;
