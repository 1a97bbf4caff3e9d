/** What a session needs of a target: its back end, and a driver for each connection. */
package dev.weir.server.internal.driver;
