/** The P4 engine: a program in p4c's JSON, turned into a JVM class, with one switch's state. */
package dev.weir.softswitch.internal.engine;
