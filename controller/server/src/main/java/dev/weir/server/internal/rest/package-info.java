/** The routes of the REST API, and the metrics. */
package dev.weir.server.internal.rest;
