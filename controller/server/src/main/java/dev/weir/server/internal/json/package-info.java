/** The server's JSON mapper. */
package dev.weir.server.internal.json;
