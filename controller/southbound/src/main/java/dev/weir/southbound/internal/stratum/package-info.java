/** A client for a Tofino under Stratum, by P4Runtime and gNMI. */
package dev.weir.southbound.internal.stratum;
