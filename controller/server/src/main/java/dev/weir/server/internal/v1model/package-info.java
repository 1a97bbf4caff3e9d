/** The back end for BMv2 and the embedded switch. */
package dev.weir.server.internal.v1model;
