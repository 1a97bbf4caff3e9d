package dev.weir.softswitch.internal.v1model;

import java.util.Map;
import java.util.TreeMap;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.MulticastGroupEntry;

/** The multicast groups and clone sessions that the controller has set. */
public final class Replication {
  public final Map<Integer, MulticastGroupEntry> groups = new TreeMap<>();
  public final Map<Integer, CloneSessionEntry> sessions = new TreeMap<>();
}
