/** Reads the policy format: profiles, queues, tenants and bindings. */
package dev.weir.policy.internal.read;
