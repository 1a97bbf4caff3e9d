/** The commands that are clients of a controller's REST API. */
package dev.weir.cli.internal.client;
