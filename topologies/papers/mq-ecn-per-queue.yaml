# MQ-ECN, section 2.2.1. The paper gives no base round trip for this testbed; 100 us is assumed.
version: 1
title: "MQ-ECN 2.2.1: the standard threshold in every queue costs latency"
topology: {star: {hosts: 9}, rate: 1Gbps, rtt: 100us}
policy:
  profiles:
    port:
      buffer: 1MB
      marking: {scheme: per-queue, threshold: 16pkts}
      queues: $queues
duration: $duration
warmup: 100ms
traffic:
  - {name: f1, from: h1, to: h9, transport: dctcp, dscp: 1}
  - {name: f2, from: h2, to: h9, transport: dctcp, dscp: 2}
  - {name: f3, from: h3, to: h9, transport: dctcp, dscp: 3}
  - {name: f4, from: h4, to: h9, transport: dctcp, dscp: 4}
  - {name: f5, from: h5, to: h9, transport: dctcp, dscp: 5}
  - {name: f6, from: h6, to: h9, transport: dctcp, dscp: 6}
  - {name: f7, from: h7, to: h9, transport: dctcp, dscp: 7}
  - {name: f8, from: h8, to: h9, transport: dctcp, dscp: 8}
sweep:
  layout:
    one: {queues: [{name: all}]}
    eight:
      queues:
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
        - {name: q5, dscp: 5}
        - {name: q6, dscp: 6}
        - {name: q7, dscp: 7}
        - {name: q8, dscp: 8}
  duration: 2s
  seed: [1, 2, 3]
quick: {duration: 500ms, seed: 1}
compare:
  - what: "Round trip with 1 queue"
    paper: "279 us"
    metric: traffic.f1.avg_rtt_us
    at: {layout: one}
    unit: us
  - what: "With 8 queues"
    paper: "1582 us"
    metric: traffic.f1.avg_rtt_us
    at: {layout: eight}
    unit: us
