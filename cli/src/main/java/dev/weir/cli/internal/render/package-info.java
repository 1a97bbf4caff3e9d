/** Results as text and as reports. */
package dev.weir.cli.internal.render;
