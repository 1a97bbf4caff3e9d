# DynaQ, figures 3 and 4: two of four queues are active.
version: 1
title: "DynaQ 5.1.1: 2 flows against 16"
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
duration: $duration
sample: 50ms
traffic:
  - {name: two, from: h1, to: h5, flows: 2, transport: reno, dscp: 1, min_rto: 10ms}
  - {name: sixteen, from: h2, to: h5, flows: 16, transport: reno, dscp: 2, min_rto: 10ms}
sweep:
  scheme:
    best-effort: {admission: best-effort}
    pql: {admission: pql}
    dynaq-paper: {admission: {scheme: dynaq, variant: paper}}
    dynaq: {admission: dynaq}
    dynamic-threshold: {admission: dynamic-threshold}
  duration: 10s
quick: {duration: 2s}
compare:
  - what: "Share of the 2: best-effort"
    paper: "least"
    metric: queues.s1:5.q1.share
    at: {scheme: best-effort}
    scale: 100
    unit: "%"
  - what: "Share of the 2: pql"
    paper: "less than fair"
    metric: queues.s1:5.q1.share
    at: {scheme: pql}
    scale: 100
    unit: "%"
  - what: "Share of the 2: dynaq-paper"
    paper: "fair"
    metric: queues.s1:5.q1.share
    at: {scheme: dynaq-paper}
    scale: 100
    unit: "%"
  - what: "Share of the 2: dynaq"
    paper: "-"
    metric: queues.s1:5.q1.share
    at: {scheme: dynaq}
    scale: 100
    unit: "%"
  - what: "Share of the 2: dynamic-threshold"
    paper: "-"
    metric: queues.s1:5.q1.share
    at: {scheme: dynamic-threshold}
    scale: 100
    unit: "%"
