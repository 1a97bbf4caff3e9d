/** Revisions as they are stored, and what every store can do. */
package dev.weir.server.internal.store;
