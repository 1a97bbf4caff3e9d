# dynaq-testbed at 60% load, with the bursts of 125 us that dynaq-bursts explains.
version: 1
title: "DynaQ 5.1.2: completion times when packets come in bursts"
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
    - {a: h1, b: "s1:1", rate: 10Gbps}
    - {a: h2, b: "s1:2", rate: 10Gbps}
    - {a: h3, b: "s1:3", rate: 10Gbps}
    - {a: h4, b: "s1:4", rate: 10Gbps}
    - {a: h5, b: "s1:5"}
policy:
  profiles:
    port:
      buffer: 85KB
      quantum: 1500B
      admission: $admission
      marking: $marking
      queues:
        - {name: first, dscp: 48, strict: true}
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
duration: 2h
traffic:
  - {name: search, from: h1-h4, to: h5, transport: $transport, workload: web-search, load: 0.6,
     dscp: [1, 2, 3, 4], pias: {dscp: 48}, count: $flows, request: 100B, min_rto: 10ms,
     coalesce: 125us}
sweep:
  scheme:
    best-effort: {admission: best-effort, marking: none, transport: reno}
    pql: {admission: pql, marking: none, transport: reno}
    dynaq-paper: {admission: {scheme: dynaq, variant: paper}, marking: none, transport: reno}
    dynaq: {admission: dynaq, marking: none, transport: reno}
    dynamic-threshold: {admission: dynamic-threshold, marking: none, transport: reno}
    tcn: {admission: best-effort, marking: {scheme: tcn, threshold: 30KB}, transport: dctcp}
    pmsb: {admission: best-effort, marking: {scheme: pmsb, threshold: 30KB}, transport: dctcp}
    per-queue: {admission: best-effort, marking: {scheme: per-queue, threshold: 30KB}, transport: dctcp}
  flows: 10000
quick: {flows: 500}
compare:
  - what: "Small, mean: best-effort over dynaq-paper"
    paper: "1.26 x"
    metric: completion.small.avg_fct_us
    at: {scheme: best-effort}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: pql over dynaq-paper"
    paper: "1.08 to 1.14 x"
    metric: completion.small.avg_fct_us
    at: {scheme: pql}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: pmsb over dynaq-paper"
    paper: "up to 1.29 x"
    metric: completion.small.avg_fct_us
    at: {scheme: pmsb}
    over: {scheme: dynaq-paper}
    unit: x
  - what: "Small, mean: tcn over dynaq-paper"
    paper: "above 1 x"
    metric: completion.small.avg_fct_us
    at: {scheme: tcn}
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
  - what: "Large, mean: pql over dynaq-paper"
    paper: "up to 1.95 x"
    metric: completion.large.avg_fct_us
    at: {scheme: pql}
    over: {scheme: dynaq-paper}
    unit: x
