# How two of DynaQ's testbed figures depend on what the paper does not state: how evenly packets reach
# the port of its switch, which is a Linux server. Faster senders and batched ACKs stand for that here.
version: 1
title: "DynaQ 5.1.1: the static figures when packets come in bursts"
topology:
  rate: 1Gbps
  rtt: 500us
  switches: [{name: s1}]
  hosts:
    - {name: h1, ip: 10.0.0.1/24}
    - {name: h2, ip: 10.0.0.2/24}
    - {name: h3, ip: 10.0.0.3/24}
    - {name: h4, ip: 10.0.0.4/24}
    - {name: h5, ip: 10.0.0.5/24}
  links:
    - {a: h1, b: "s1:1", rate: $senders}
    - {a: h2, b: "s1:2", rate: $senders}
    - {a: h3, b: "s1:3", rate: $senders}
    - {a: h4, b: "s1:4", rate: $senders}
    - {a: h5, b: "s1:5"}
policy:
  profiles:
    port:
      buffer: 85KB
      quantum: 1500B
      admission: $admission
      queues:
        - {name: q1, dscp: 1, weight: $w1}
        - {name: q2, dscp: 2, weight: $w2}
        - {name: q3, dscp: 3, weight: $w3}
        - {name: q4, dscp: 4}
duration: 2s
warmup: 300ms
traffic:
  - &first {name: q1, from: h1, to: h5, flows: 2, transport: reno, dscp: 1, min_rto: 10ms,
            delayed_ack: true, coalesce: $coalesce}
  - {<<: *first, name: q2, from: h2, flows: 4, dscp: 2, stop: $others}
  - {<<: *first, name: q3, from: h3, flows: 8, dscp: 3, stop: $others}
  - {<<: *first, name: q4, from: h4, flows: 16, dscp: 4, stop: $others}
sweep:
  case:
    lone: {admission: pql, w1: 1, w2: 1, w3: 1, others: 1ms}
    weights: {admission: best-effort, w1: 4, w2: 3, w3: 2, others: 2s}
  arrivals:
    even: {senders: 1Gbps, coalesce: 1us}
    fast: {senders: 10Gbps, coalesce: 1us}
    bursts of 125us: {senders: 10Gbps, coalesce: 125us}
    bursts of 250us: {senders: 10Gbps, coalesce: 250us}
  seed: [1, 2, 3]
quick: {seed: 1}
compare:
  - what: "Queue 1 alone under pql: even"
    paper: "0.78 Gbit/s"
    metric: queues.s1:5.q1.throughput_bps
    at: {case: lone, arrivals: even}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 alone under pql: fast"
    paper: "0.78 Gbit/s"
    metric: queues.s1:5.q1.throughput_bps
    at: {case: lone, arrivals: fast}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 alone under pql: bursts of 125us"
    paper: "0.78 Gbit/s"
    metric: queues.s1:5.q1.throughput_bps
    at: {case: lone, arrivals: bursts of 125us}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 alone under pql: bursts of 250us"
    paper: "0.78 Gbit/s"
    metric: queues.s1:5.q1.throughput_bps
    at: {case: lone, arrivals: bursts of 250us}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Share of queue 4 under best-effort: even"
    paper: "35%"
    metric: queues.s1:5.q4.share
    at: {case: weights, arrivals: even}
    scale: 100
    unit: "%"
  - what: "Share of queue 4 under best-effort: fast"
    paper: "35%"
    metric: queues.s1:5.q4.share
    at: {case: weights, arrivals: fast}
    scale: 100
    unit: "%"
  - what: "Share of queue 4 under best-effort: bursts of 125us"
    paper: "35%"
    metric: queues.s1:5.q4.share
    at: {case: weights, arrivals: bursts of 125us}
    scale: 100
    unit: "%"
  - what: "Share of queue 4 under best-effort: bursts of 250us"
    paper: "35%"
    metric: queues.s1:5.q4.share
    at: {case: weights, arrivals: bursts of 250us}
    scale: 100
    unit: "%"
