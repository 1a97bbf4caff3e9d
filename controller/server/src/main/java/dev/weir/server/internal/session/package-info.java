/** Keeps each switch at its plan, and watches whether it forwards. */
package dev.weir.server.internal.session;
