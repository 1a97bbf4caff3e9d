/** Serves a switch to a controller in the same process. */
package dev.weir.softswitch.internal.local;
