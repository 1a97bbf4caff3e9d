/**
 * What each kind of switch has and lacks, as far as a topology's reader and the controller must
 * know it.
 */
package dev.weir.policy.internal.capability;
