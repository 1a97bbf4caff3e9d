/** The v1model architecture around a loaded program. */
package dev.weir.softswitch.internal.v1model;
