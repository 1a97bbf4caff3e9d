# Each marking scheme, where shares, delay or throughput are at stake.
version: 1
title: "Marking: shares, delay and link use"
topology: {star: {hosts: 9}, rate: 1Gbps, rtt: 250us}
policy:
  profiles:
    port: {buffer: 300KB, marking: {scheme: $scheme, threshold: 32KB}, queues: $queues}
duration: 1250ms
warmup: 250ms
traffic: $traffic
sweep:
  scheme: [mq-ecn, per-queue, per-queue-min, per-port]
  seed: [1, 2, 3]
  case:
    few:
      queues: [{name: q0, dscp: 0}, {name: q1, dscp: 1}]
      traffic:
        - {name: t1, from: h1, to: h9, dscp: 0, transport: dctcp}
        - {name: t2, from: h2, to: h9, dscp: 1, transport: dctcp, flows: 8}
    four:
      queues: [{name: q0, dscp: 0}, {name: q1, dscp: 1}, {name: q2, dscp: 2}, {name: q3, dscp: 3}]
      traffic:
        - {name: t1, from: h1, to: h9, dscp: 0, transport: dctcp, flows: 2}
        - {name: t2, from: h2, to: h9, dscp: 1, transport: dctcp, flows: 2}
        - {name: t3, from: h3, to: h9, dscp: 2, transport: dctcp, flows: 2}
        - {name: t4, from: h4, to: h9, dscp: 3, transport: dctcp, flows: 2}
    alone:
      queues:
        - {name: q0, dscp: 0}
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
        - {name: q5, dscp: 5}
        - {name: q6, dscp: 6}
        - {name: q7, dscp: 7}
      traffic:
        - {name: t1, from: h1, to: h9, dscp: 0, transport: ecn-star}
        - {name: t2, from: h2, to: h9, dscp: 0, transport: ecn-star}
compare:
  - what: "Share of 1 DCTCP flow against 8"
    metric: "queues.s1:9.q0.share"
    at: {case: few}
    scale: 100
    unit: "%"
  - what: "Round trip, with four queues of 2 DCTCP flows"
    metric: "traffic.t1.avg_rtt_us"
    at: {case: four}
    unit: "µs"
  - what: "Link busy, with one busy ECN* queue of eight"
    metric: "ports.s1:9.busy"
    at: {case: alone}
    scale: 100
    unit: "%"
