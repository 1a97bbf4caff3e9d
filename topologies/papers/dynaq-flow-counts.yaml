# DynaQ, figures 5 and 7: queue i has 2^i flows, and from the fourth down the senders stop.
version: 1
title: "DynaQ 5.1.1: unequal flow counts, and mixed transports"
topology: {star: {hosts: 5}, rate: 1Gbps, rtt: 500us}
policy:
  profiles:
    port:
      buffer: 85KB
      quantum: 1500B
      admission: $admission
      queues:
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
duration: $end
warmup: 100ms
sample: 100ms
traffic:
  - {name: q1, from: h1, to: h5, flows: 2, transport: reno, dscp: 1, min_rto: 10ms}
  - {name: q2, from: h2, to: h5, flows: 4, transport: reno, dscp: 2, min_rto: 10ms, stop: $third}
  - {name: q3, from: h3, to: h5, flows: 8, transport: $others, dscp: 3, min_rto: 10ms, stop: $second}
  - {name: q4, from: h4, to: h5, flows: 16, transport: $others, dscp: 4, min_rto: 10ms, stop: $first}
steps: [{at: $first}, {at: $second}, {at: $third}]
sweep:
  scheme:
    best-effort: {admission: best-effort}
    pql: {admission: pql}
    dynaq-paper: {admission: {scheme: dynaq, variant: paper}}
    dynaq: {admission: dynaq}
    dynamic-threshold: {admission: dynamic-threshold}
  others: [reno, cubic]
  times: {full: {first: 10s, second: 15s, third: 20s, end: 25s}}
quick:
  times: {short: {first: 1s, second: 1500ms, third: 2s, end: 2500ms}}
compare:
  - what: "Queue 1 of four: best-effort"
    paper: "0.14 Gbit/s"
    metric: phases.1.queues.s1:5.q1.throughput_bps
    at: {scheme: best-effort, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 of four: pql"
    paper: "0.25 Gbit/s"
    metric: phases.1.queues.s1:5.q1.throughput_bps
    at: {scheme: pql, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 of four: dynaq-paper"
    paper: "0.25 Gbit/s"
    metric: phases.1.queues.s1:5.q1.throughput_bps
    at: {scheme: dynaq-paper, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 of four: dynaq"
    paper: "-"
    metric: phases.1.queues.s1:5.q1.throughput_bps
    at: {scheme: dynaq, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 of four: dynamic-threshold"
    paper: "-"
    metric: phases.1.queues.s1:5.q1.throughput_bps
    at: {scheme: dynamic-threshold, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 alone: pql"
    paper: "0.78 Gbit/s"
    metric: phases.4.queues.s1:5.q1.throughput_bps
    at: {scheme: pql, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 alone: dynaq-paper"
    paper: "full"
    metric: phases.4.queues.s1:5.q1.throughput_bps
    at: {scheme: dynaq-paper, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 alone: dynaq"
    paper: "-"
    metric: phases.4.queues.s1:5.q1.throughput_bps
    at: {scheme: dynaq, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Queue 1 alone: dynamic-threshold"
    paper: "-"
    metric: phases.4.queues.s1:5.q1.throughput_bps
    at: {scheme: dynamic-threshold, others: reno}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Fairness with CUBIC: dynaq-paper"
    paper: "fair"
    metric: phases.1.ports.s1:5.jain
    at: {scheme: dynaq-paper, others: cubic}
  - what: "Fairness with CUBIC: dynaq"
    paper: "-"
    metric: phases.1.ports.s1:5.jain
    at: {scheme: dynaq, others: cubic}
  - what: "Fairness with CUBIC: dynamic-threshold"
    paper: "-"
    metric: phases.1.ports.s1:5.jain
    at: {scheme: dynamic-threshold, others: cubic}
