/** Joins the real controller to simulated switches, in virtual time. */
package dev.weir.simulator.internal.control;
