/** The back end for Tofino. */
package dev.weir.server.internal.tofino;
