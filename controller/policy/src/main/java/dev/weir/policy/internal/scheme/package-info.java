/** What the admission, marking and notification schemes have in common. */
package dev.weir.policy.internal.scheme;
