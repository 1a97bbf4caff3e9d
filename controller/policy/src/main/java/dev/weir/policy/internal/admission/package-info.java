/**
 * One class for each admission scheme, with all that the controller knows of it. The schemes
 * themselves run in P4.
 */
package dev.weir.policy.internal.admission;
