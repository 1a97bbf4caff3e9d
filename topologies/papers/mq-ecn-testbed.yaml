# MQ-ECN, section 5.1.2. The paper does not say how many flows it ran.
version: 1
title: "MQ-ECN 5.1.2: completion times on the testbed"
topology: {star: {hosts: 9}, rate: 1Gbps, rtt: 250us}
policy:
  profiles:
    port:
      buffer: 96KB
      quantum: 1500B
      marking: {scheme: $marking, threshold: 32KB}
      queues: [{name: q1, dscp: 1}, {name: q2, dscp: 2}, {name: q3, dscp: 3}, {name: q4, dscp: 4}]
duration: 1h
traffic:
  - {name: search, from: h1-h8, to: h9, transport: dctcp, workload: web-search, load: $load,
     dscp: $classes, count: $flows, request: 100B, min_rto: 10ms}
sweep:
  scheme:
    standard: {marking: per-queue}
    minimum: {marking: per-queue-min}
    mq-ecn: {marking: mq-ecn}
  pattern:
    balanced: {classes: [1, 2, 3, 4]}
    unbalanced: {classes: [1, 2, 2, 3, 3, 3, 4, 4, 4, 4]}
  load: [0.1, 0.5, 0.9]
  flows: 2000
quick: {pattern: {balanced: {classes: [1, 2, 3, 4]}}, load: 0.9, flows: 600}
compare:
  - what: "Small flows, mean: mq-ecn over standard"
    paper: "down to 0.39 x"
    metric: completion.small.avg_fct_us
    at: {scheme: mq-ecn}
    over: {scheme: standard}
    unit: x
  - what: "Small flows, p99"
    paper: "down to 0.27 x"
    metric: completion.small.p99_fct_us
    at: {scheme: mq-ecn}
    over: {scheme: standard}
    unit: x
  - what: "Large flows, mean"
    paper: "within 2.7%"
    metric: completion.large.avg_fct_us
    at: {scheme: mq-ecn}
    over: {scheme: standard}
    unit: x
  - what: "Large flows: minimum over standard"
    paper: "1.01 to 1.07 x"
    metric: completion.large.avg_fct_us
    at: {scheme: minimum}
    over: {scheme: standard}
    unit: x
