# Three schemes at three loads and three seeds, in a small fabric with faster uplinks.
#   ./weir sim topologies/sweep.yaml --report sweep.html
version: 1
title: Web search in a leaf-spine
topology: {leaf-spine: {leaves: 2, spines: 2, hosts_per_leaf: 4, uplink: 25Gbps}, rate: 10Gbps, rtt: 85us}
policy:
  profiles:
    port:
      buffer: 300KB
      queues: [{name: a, dscp: 1}, {name: b, dscp: 2}, {name: c, dscp: 3}, {name: d, dscp: 4}]
      admission: $admission
      marking: $marking
duration: 10s
traffic:
  - {name: search, from: all, to: all, transport: dctcp, workload: web-search, load: $load,
     dscp: [1, 2, 3, 4], count: 400}
sweep:
  scheme:
    no marking: {admission: best-effort, marking: none}
    dynamic threshold: {admission: dynamic-threshold, marking: {scheme: per-queue, threshold: 65pkts}}
    Weir: {admission: dynaq, marking: {scheme: mq-ecn, threshold: 65pkts, cedm: true}}
  load: [0.3, 0.6, 0.8]
  seed: [1, 2, 3]
