/** What all routes share: bodies, answers, errors, limits and pages. */
package dev.weir.server.internal.http;
