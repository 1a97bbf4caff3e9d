/** A program's tables and externs. */
package dev.weir.softswitch.internal.state;
