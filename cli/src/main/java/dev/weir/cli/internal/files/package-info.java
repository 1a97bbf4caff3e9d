/** The commands that check, convert or write files. */
package dev.weir.cli.internal.files;
