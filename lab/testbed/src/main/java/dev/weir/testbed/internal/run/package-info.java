/** Runs traffic on Linux hosts, and judges whether the machine kept up. */
package dev.weir.testbed.internal.run;
