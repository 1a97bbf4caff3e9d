/** The options and inputs that several commands share. */
package dev.weir.cli.internal.options;
