/** Holds the event loop's timers. */
package dev.weir.softswitch.internal.clock;
