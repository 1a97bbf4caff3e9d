/** How the members of a cluster divide the switches among them. */
package dev.weir.server.internal.cluster;
