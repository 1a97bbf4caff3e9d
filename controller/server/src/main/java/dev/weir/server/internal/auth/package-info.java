/** Decides who is making a request, and whether it may go on. */
package dev.weir.server.internal.auth;
