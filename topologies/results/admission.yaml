# Each admission scheme, where one queue is at a disadvantage.
version: 1
title: "Admission: shares and link use"
topology: {star: {hosts: 9}, rate: 1Gbps, rtt: 500us}
policy: {profiles: {port: {buffer: 85KB, admission: $scheme, queues: $queues}}}
duration: 1250ms
warmup: 250ms
traffic: $traffic
sweep:
  scheme: [dynaq, dynamic-threshold, pql, best-effort]
  seed: [1, 2, 3]
  case:
    few:
      queues: [{name: q0, dscp: 0}, {name: q1, dscp: 1}]
      traffic:
        - {name: t1, from: h1, to: h9, dscp: 0, transport: reno, flows: 2}
        - {name: t2, from: h2, to: h9, dscp: 1, transport: reno, flows: 16}
    late:
      queues: [{name: q0, dscp: 0}, {name: q1, dscp: 1}]
      traffic:
        - {name: t1, from: h1, to: h9, dscp: 0, transport: reno, start: 100ms}
        - {name: t2, from: h2, to: h9, dscp: 1, transport: reno, flows: 16}
        - {name: t3, from: h3, to: h9, dscp: 1, transport: reno, flows: 16}
    floods:
      queues: [{name: q0, dscp: 0}, {name: q1, dscp: 1}, {name: q2, dscp: 2}, {name: q3, dscp: 3}]
      traffic:
        - {name: t1, from: h1, to: h9, dscp: 0, transport: reno, start: 100ms}
        - {name: t2, from: h2, to: h9, dscp: 1, transport: udp}
        - {name: t3, from: h3, to: h9, dscp: 2, transport: udp}
        - {name: t4, from: h4, to: h9, dscp: 3, transport: udp}
    weights:
      queues: [{name: q0, dscp: 0, weight: 3}, {name: q1, dscp: 1}]
      traffic:
        - {name: t1, from: h1, to: h9, dscp: 0, transport: reno, flows: 2}
        - {name: t2, from: h2, to: h9, dscp: 1, transport: reno, flows: 16}
    alone:
      queues:
        - {name: q0, dscp: 0}
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
        - {name: q5, dscp: 5}
        - {name: q6, dscp: 6}
        - {name: q7, dscp: 7}
      traffic:
        - {name: t1, from: h1, to: h9, dscp: 0, transport: reno}
        - {name: t2, from: h2, to: h9, dscp: 0, transport: reno}
compare:
  - what: "Share of 2 flows against 16"
    metric: "queues.s1:9.q0.share"
    at: {case: few}
    scale: 100
    unit: "%"
  - what: "Share of 1 late flow against 32"
    metric: "queues.s1:9.q0.share"
    at: {case: late}
    scale: 100
    unit: "%"
  - what: "Share of 1 late flow against floods in three queues"
    metric: "queues.s1:9.q0.share"
    at: {case: floods}
    scale: 100
    unit: "%"
  - what: "Share of 2 flows against 16, with weights 3:1"
    metric: "queues.s1:9.q0.share"
    at: {case: weights}
    scale: 100
    unit: "%"
  - what: "Link busy, with one busy queue of eight"
    metric: "ports.s1:9.busy"
    at: {case: alone}
    scale: 100
    unit: "%"
