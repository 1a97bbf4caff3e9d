# MQ-ECN, section 2.2.2. The paper gives no base round trip for this testbed; 100 us is assumed.
version: 1
title: "MQ-ECN 2.2.2: the minimum threshold costs a lone queue its throughput"
topology: {star: {hosts: 15}, rate: 1Gbps, rtt: 100us}
policy:
  profiles:
    port: {buffer: 1MB, marking: {scheme: per-queue, threshold: $threshold}, queues: [{name: all}]}
duration: 1h
traffic:
  - {name: search, from: h1-h14, to: h15, transport: dctcp, workload: web-search, load: $load,
     count: $flows, request: 100B, delayed_ack: true, min_rto: 10ms}
sweep:
  scheme: {standard: {threshold: 16pkts}, minimum: {threshold: 2pkts}}
  load: [0.1, 0.5, 0.9]
  flows: 2000
quick: {load: 0.5, flows: 500}
compare:
  - what: "Mean FCT, K = 16 over K = 2"
    paper: "0.765 to 0.928 x"
    metric: completion.avg_fct_us
    at: {scheme: standard}
    over: {scheme: minimum}
    unit: x
