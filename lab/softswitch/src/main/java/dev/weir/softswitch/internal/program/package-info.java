/**
 * A program's headers, fields, expressions and control flow, and the operations on them that
 * generated code calls.
 */
package dev.weir.softswitch.internal.program;
