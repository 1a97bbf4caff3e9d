/** A lone controller's store: weir.db, its checks, and its salvage. */
package dev.weir.server.internal.sqlite;
