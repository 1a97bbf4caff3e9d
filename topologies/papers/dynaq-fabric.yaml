# DynaQ, figures 14 and 15. Seven services share four workloads, which here offer a quarter of the load
# each. The paper gives no ECN threshold for this; 65 packets is assumed.
version: 1
title: "DynaQ 5.2.2: completion times in the leaf-spine"
topology: {leaf-spine: {leaves: $leaves, spines: $leaves, hosts_per_leaf: $leaves}, rate: 10Gbps, rtt: 85.2us}
policy:
  profiles:
    port:
      buffer: 192KB
      admission: $admission
      marking: $marking
      queues:
        - {name: first, dscp: 48, strict: true}
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
        - {name: q5, dscp: 5}
        - {name: q6, dscp: 6}
        - {name: q7, dscp: 7}
duration: 1min
traffic:
  - &service {name: search, workload: web-search, dscp: [1, 5], from: all, to: all,
              transport: $transport, load: $quarter, stop: $stop, pias: {dscp: 48}}
  - {<<: *service, name: mining, workload: data-mining, dscp: [2, 6]}
  - {<<: *service, name: cache, workload: cache, dscp: [3, 7]}
  - {<<: *service, name: hadoop, workload: hadoop, dscp: 4}
sweep:
  scheme:
    best-effort: {admission: best-effort, marking: none, transport: reno}
    pql: {admission: pql, marking: none, transport: reno}
    dynaq-paper: {admission: {scheme: dynaq, variant: paper}, marking: none, transport: reno}
    dynaq: {admission: dynaq, marking: none, transport: reno}
    dynamic-threshold: {admission: dynamic-threshold, marking: none, transport: reno}
    tcn: {admission: best-effort, marking: {scheme: tcn, threshold: 65pkts}, transport: dctcp}
    pmsb: {admission: best-effort, marking: {scheme: pmsb, threshold: 65pkts}, transport: dctcp}
    per-queue: {admission: best-effort, marking: {scheme: per-queue, threshold: 65pkts}, transport: dctcp}
  load: {0.3: {quarter: 0.075}, 0.6: {quarter: 0.15}, 0.8: {quarter: 0.2}}
  size: {full: {leaves: 12, stop: 150ms}}
quick: {load: {0.8: {quarter: 0.2}}, size: {small: {leaves: 3, stop: 50ms}}}
compare:
  - what: "Small, mean: best-effort over dynaq-paper"
    paper: "0.98 to 1.02 x"
    metric: completion.small.avg_fct_us
    at: {scheme: best-effort}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: pql over dynaq-paper"
    paper: "0.98 to 1.02 x"
    metric: completion.small.avg_fct_us
    at: {scheme: pql}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: tcn over dynaq-paper"
    paper: "down to 0.77 x"
    metric: completion.small.avg_fct_us
    at: {scheme: tcn}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: pmsb over dynaq-paper"
    paper: "above 1 x"
    metric: completion.small.avg_fct_us
    at: {scheme: pmsb}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: per-queue over dynaq-paper"
    paper: "above 1 x"
    metric: completion.small.avg_fct_us
    at: {scheme: per-queue}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: dynaq over dynaq-paper"
    paper: "-"
    metric: completion.small.avg_fct_us
    at: {scheme: dynaq}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: dynamic-threshold over dynaq-paper"
    paper: "-"
    metric: completion.small.avg_fct_us
    at: {scheme: dynamic-threshold}
    over: {scheme: dynaq-paper}
    unit: x
