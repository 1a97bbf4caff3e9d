package dev.weir.policy;

/** The generations of Tofino. */
public enum Chip {
  TOFINO1,
  TOFINO2
}
