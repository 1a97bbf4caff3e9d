# MQ-ECN, section 5.2. Eight services offer an eighth of the load each, two to a workload. The paper
# runs 50,000 flows; here flows begin for as long as that many take to arrive at 90% load.
version: 1
title: "MQ-ECN 5.2: the 144-host leaf-spine"
topology: {leaf-spine: {leaves: $leaves, spines: $leaves, hosts_per_leaf: $leaves}, rate: 10Gbps, rtt: 85.2us}
policy:
  profiles:
    port:
      buffer: 300KB
      scheduler: $scheduler
      quantum: 1500B
      marking: {scheme: $marking, threshold: 65pkts}
      queues:
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
        - {name: q5, dscp: 5}
        - {name: q6, dscp: 6}
        - {name: q7, dscp: 7}
        - {name: q8, dscp: 8}
duration: 1min
traffic:
  - &service {name: search, workload: web-search, dscp: [1, 5], from: all, to: all, transport: dctcp,
              load: $quarter, stop: $stop, initial_window: 16}
  - {<<: *service, name: mining, workload: data-mining, dscp: [2, 6]}
  - {<<: *service, name: cache, workload: cache, dscp: [3, 7]}
  - {<<: *service, name: hadoop, workload: hadoop, dscp: [4, 8]}
sweep:
  scheme:
    standard: {marking: per-queue}
    minimum: {marking: per-queue-min}
    mq-ecn: {marking: mq-ecn}
  scheduler: [dwrr, wrr]
  load: {0.1: {quarter: 0.025}, 0.5: {quarter: 0.125}, 0.9: {quarter: 0.225}}
  size: {full: {leaves: 12, stop: 600ms}}
quick: {scheduler: dwrr, load: {0.9: {quarter: 0.225}}, size: {small: {leaves: 3, stop: 100ms}}}
compare:
  - what: "Small flows, mean: mq-ecn over standard"
    paper: "down to 0.76 x"
    metric: completion.small.avg_fct_us
    at: {scheme: mq-ecn}
    over: {scheme: standard}
    unit: x
  - what: "Small flows, p99"
    paper: "down to 0.56 x"
    metric: completion.small.p99_fct_us
    at: {scheme: mq-ecn}
    over: {scheme: standard}
    unit: x
  - what: "Small flows, mean: mq-ecn over minimum"
    paper: "up to 1.26 x"
    metric: completion.small.avg_fct_us
    at: {scheme: mq-ecn}
    over: {scheme: minimum}
    unit: x
  - what: "Large flows: minimum over mq-ecn"
    paper: "up to 1.13 x"
    metric: completion.large.avg_fct_us
    at: {scheme: minimum}
    over: {scheme: mq-ecn}
    unit: x
