/**
 * The way from one intent to the next: validated, stored, and only then adopted. Old ones are
 * pruned here too.
 */
package dev.weir.server.internal.intent;
