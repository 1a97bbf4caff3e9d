/** Sends and receives frames on Linux interfaces. */
package dev.weir.softswitch.internal.linux;
