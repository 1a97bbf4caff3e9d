# DynaQ, figure 6.
version: 1
title: "DynaQ 5.1.1: weights 4:3:2:1"
topology: {star: {hosts: 5}, rate: 1Gbps, rtt: 500us}
policy:
  profiles:
    port:
      buffer: 85KB
      quantum: 1500B
      admission: $admission
      queues:
        - {name: q1, dscp: 1, weight: 4}
        - {name: q2, dscp: 2, weight: 3}
        - {name: q3, dscp: 3, weight: 2}
        - {name: q4, dscp: 4, weight: 1}
duration: $duration
traffic:
  - {name: q1, from: h1, to: h5, flows: 2, transport: reno, dscp: 1, min_rto: 10ms}
  - {name: q2, from: h2, to: h5, flows: 4, transport: reno, dscp: 2, min_rto: 10ms}
  - {name: q3, from: h3, to: h5, flows: 8, transport: reno, dscp: 3, min_rto: 10ms}
  - {name: q4, from: h4, to: h5, flows: 16, transport: reno, dscp: 4, min_rto: 10ms}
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
  - what: "Share of queue 4: best-effort"
    paper: "35%"
    metric: queues.s1:5.q4.share
    at: {scheme: best-effort}
    scale: 100
    unit: "%"
  - what: "Share of queue 4: pql"
    paper: "10%"
    metric: queues.s1:5.q4.share
    at: {scheme: pql}
    scale: 100
    unit: "%"
  - what: "Share of queue 4: dynaq-paper"
    paper: "10%"
    metric: queues.s1:5.q4.share
    at: {scheme: dynaq-paper}
    scale: 100
    unit: "%"
  - what: "Share of queue 4: dynaq"
    paper: "-"
    metric: queues.s1:5.q4.share
    at: {scheme: dynaq}
    scale: 100
    unit: "%"
  - what: "Share of queue 4: dynamic-threshold"
    paper: "-"
    metric: queues.s1:5.q4.share
    at: {scheme: dynamic-threshold}
    scale: 100
    unit: "%"
