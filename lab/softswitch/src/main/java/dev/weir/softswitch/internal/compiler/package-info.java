/** Compiles the parser, controls and deparser to JVM bytecode. */
package dev.weir.softswitch.internal.compiler;
