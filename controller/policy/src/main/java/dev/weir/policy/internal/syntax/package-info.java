/** YAML and JSON as they were written, with their lines, and the plain values in them. */
package dev.weir.policy.internal.syntax;
