/** A cluster's store, and its repair when etcd loses changes. */
package dev.weir.server.internal.etcd;
