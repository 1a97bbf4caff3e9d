# DynaQ, figures 11 and 12: queue i has 2 i senders, and from 200 ms one queue stops every 50 ms.
version: 1
title: "DynaQ 5.2.1: 10 and 100 Gbit/s"
topology: {star: {hosts: 73}, rate: $rate, rtt: $rtt}
policy:
  profiles:
    port:
      buffer: $buffer
      scheduler: wrr
      quantum: $frame
      admission: $admission
      queues:
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
        - {name: q5, dscp: 5}
        - {name: q6, dscp: 6}
        - {name: q7, dscp: 7}
        - {name: q8, dscp: 8}
duration: 700ms
warmup: 20ms
sample: 10ms
traffic:
  - {name: q1, from: h1-h2, to: h73, transport: reno, frame: $frame, dscp: 1}
  - {name: q2, from: h3-h6, to: h73, transport: reno, frame: $frame, dscp: 2, stop: 200ms}
  - {name: q3, from: h7-h12, to: h73, transport: reno, frame: $frame, dscp: 3, stop: 250ms}
  - {name: q4, from: h13-h20, to: h73, transport: reno, frame: $frame, dscp: 4, stop: 300ms}
  - {name: q5, from: h21-h30, to: h73, transport: reno, frame: $frame, dscp: 5, stop: 350ms}
  - {name: q6, from: h31-h42, to: h73, transport: reno, frame: $frame, dscp: 6, stop: 400ms}
  - {name: q7, from: h43-h56, to: h73, transport: reno, frame: $frame, dscp: 7, stop: 450ms}
  - {name: q8, from: h57-h72, to: h73, transport: reno, frame: $frame, dscp: 8, stop: 500ms}
steps: [{at: 200ms}, {at: 500ms}]
sweep:
  scheme:
    best-effort: {admission: best-effort}
    pql: {admission: pql}
    dynaq-paper: {admission: {scheme: dynaq, variant: paper}}
    dynaq: {admission: dynaq}
    dynamic-threshold: {admission: dynamic-threshold}
  link:
    10G: {rate: 10Gbps, rtt: 84us, buffer: 192KB, frame: 1514B}
    100G: {rate: 100Gbps, rtt: 40us, buffer: 1MB, frame: 9014B}
quick:
  link: {10G: {rate: 10Gbps, rtt: 84us, buffer: 192KB, frame: 1514B}}
compare:
  - what: "Jain's index of eight: best-effort"
    paper: "lowest"
    metric: phases.1.ports.s1:73.jain
    at: {scheme: best-effort}
  - what: "Jain's index of eight: pql"
    paper: "near 1"
    metric: phases.1.ports.s1:73.jain
    at: {scheme: pql}
  - what: "Jain's index of eight: dynaq-paper"
    paper: "near 1"
    metric: phases.1.ports.s1:73.jain
    at: {scheme: dynaq-paper}
  - what: "Jain's index of eight: dynaq"
    paper: "-"
    metric: phases.1.ports.s1:73.jain
    at: {scheme: dynaq}
  - what: "Jain's index of eight: dynamic-threshold"
    paper: "-"
    metric: phases.1.ports.s1:73.jain
    at: {scheme: dynamic-threshold}
  - what: "Alone at 10G: pql"
    paper: "8.5 Gbit/s"
    metric: phases.3.queues.s1:73.q1.throughput_bps
    at: {scheme: pql, link: 10G}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Alone at 10G: dynaq-paper"
    paper: "full"
    metric: phases.3.queues.s1:73.q1.throughput_bps
    at: {scheme: dynaq-paper, link: 10G}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Alone at 10G: dynaq"
    paper: "-"
    metric: phases.3.queues.s1:73.q1.throughput_bps
    at: {scheme: dynaq, link: 10G}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Alone at 10G: dynamic-threshold"
    paper: "-"
    metric: phases.3.queues.s1:73.q1.throughput_bps
    at: {scheme: dynamic-threshold, link: 10G}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Alone at 100G: pql"
    paper: "less than full"
    metric: phases.3.queues.s1:73.q1.throughput_bps
    at: {scheme: pql, link: 100G}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Alone at 100G: dynaq-paper"
    paper: "full"
    metric: phases.3.queues.s1:73.q1.throughput_bps
    at: {scheme: dynaq-paper, link: 100G}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Alone at 100G: dynaq"
    paper: "-"
    metric: phases.3.queues.s1:73.q1.throughput_bps
    at: {scheme: dynaq, link: 100G}
    scale: 0.000000001
    unit: Gbit/s
  - what: "Alone at 100G: dynamic-threshold"
    paper: "-"
    metric: phases.3.queues.s1:73.q1.throughput_bps
    at: {scheme: dynamic-threshold, link: 100G}
    scale: 0.000000001
    unit: Gbit/s
