# CEDM, figure 11. The paper gives neither its loads nor its number of flows in the text.
version: 1
title: "CEDM V: completion times in the leaf-spine"
topology:
  leaf-spine: {leaves: $leaves, spines: $spines, hosts_per_leaf: $hosts, uplink: 40Gbps}
  rate: 10Gbps
  rtt: 85.2us
policy: {profiles: {port: {buffer: 300KB, queues: [{name: all}], marking: $marking}}}
duration: 1min
traffic:
  - {name: mining, from: all, to: all, transport: dctcp, workload: data-mining, load: $load,
     count: $flows, lso: true}
sweep:
  scheme:
    K65: {marking: {scheme: per-queue, threshold: 65pkts}}
    K10: {marking: {scheme: per-queue, threshold: 10pkts}}
    cedm: {marking: {scheme: per-queue, threshold: 10pkts, cedm: true, k2: 30pkts}}
  load: [0.2, 0.5, 0.8]
  size: {full: {leaves: 9, spines: 4, hosts: 16, flows: 50000}}
quick: {load: 0.8, size: {small: {leaves: 2, spines: 1, hosts: 4, flows: 600}}}
compare:
  - what: "Small flows, mean: CEDM over K = 65"
    paper: "0.86 to 0.91 x"
    metric: completion.small.avg_fct_us
    at: {scheme: cedm}
    over: {scheme: K65}
    unit: x
  - what: "Small flows, p99"
    paper: "0.79 to 0.83 x"
    metric: completion.small.p99_fct_us
    at: {scheme: cedm}
    over: {scheme: K65}
    unit: x
  - what: "Large flows, mean"
    paper: "about 1 x"
    metric: completion.large.avg_fct_us
    at: {scheme: cedm}
    over: {scheme: K65}
    unit: x
  - what: "Large flows: K = 10 over K = 65"
    paper: "1.20 x"
    metric: completion.large.avg_fct_us
    at: {scheme: K10}
    over: {scheme: K65}
    unit: x
