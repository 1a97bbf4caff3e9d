# CEDM, figure 10. The recommended thresholds are 83 packets for ECN* and 14 for DCTCP.
version: 1
title: "CEDM V: throughput against the threshold, with LSO"
topology: {star: {hosts: 3}, rate: 10Gbps, rtt: 100us}
policy:
  profiles:
    port: {buffer: 1MB, queues: [{name: all}], marking: {scheme: per-queue, threshold: $K, cedm: $cedm}}
duration: $duration
warmup: 50ms
traffic:
  - {name: two, from: [h1, h2], to: h3, transport: $transport, lso: true}
sweep:
  transport: [dctcp, ecn-star]
  scheme: {plain: {cedm: false}, cedm: {cedm: true}}
  K: [7pkts, 14pkts, 28pkts, 56pkts, 83pkts, 125pkts]
  duration: 500ms
quick: {K: [14pkts, 83pkts], duration: 200ms}
compare:
  - what: "Link use, DCTCP, K = 14"
    paper: "86.1%"
    metric: ports.s1:3.busy
    at: {transport: dctcp, K: 14pkts, scheme: plain}
    scale: 100
    unit: "%"
  - what: "Link use, DCTCP, K = 14 with CEDM"
    paper: "97.9%"
    metric: ports.s1:3.busy
    at: {transport: dctcp, K: 14pkts, scheme: cedm}
    scale: 100
    unit: "%"
  - what: "Link use, ECN*, K = 83"
    paper: "98.7%"
    metric: ports.s1:3.busy
    at: {transport: ecn-star, K: 83pkts, scheme: plain}
    scale: 100
    unit: "%"
  - what: "Link use, ECN*, K = 83 with CEDM"
    paper: "99.2%"
    metric: ports.s1:3.busy
    at: {transport: ecn-star, K: 83pkts, scheme: cedm}
    scale: 100
    unit: "%"
