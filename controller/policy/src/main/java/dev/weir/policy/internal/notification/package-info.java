/** One class for each scheme of congestion notification (IEEE 802.1Qau). */
package dev.weir.policy.internal.notification;
