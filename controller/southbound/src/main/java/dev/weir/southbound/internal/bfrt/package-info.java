/** A client of BF Runtime, for a Tofino under the SDE's bf_switchd. */
package dev.weir.southbound.internal.bfrt;
