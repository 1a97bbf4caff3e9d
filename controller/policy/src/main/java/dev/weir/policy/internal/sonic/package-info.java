/** Translates between a policy and SONiC's QoS tables. */
package dev.weir.policy.internal.sonic;
