# CEDM, figure 3: the testbed's queue, with and without LSO. The paper has no testbed result for CEDM.
version: 1
title: "CEDM II-C: LSO deepens the queue's troughs"
topology: {star: {hosts: 3}, rate: 1Gbps, rtt: 50us}
policy:
  profiles:
    port: {buffer: 1MB, queues: [{name: all}], marking: {scheme: per-queue, threshold: 32KB, cedm: $cedm}}
duration: 120ms
warmup: 100ms
sample: 20us
traffic:
  - {name: two, from: [h1, h2], to: h3, transport: $transport, lso: $lso}
sweep:
  transport: [dctcp, ecn-star]
  scheme: {plain: {cedm: false}, cedm: {cedm: true}}
  lso: [false, true]
quick: {scheme: {plain: {cedm: false}}}
compare:
  - what: "Least queue, DCTCP"
    paper: "28.4 KB"
    metric: troughs.s1:3.all.bytes
    at: {transport: dctcp, lso: false, scheme: plain}
    scale: 0.001
    unit: KB
  - what: "Least queue, DCTCP with LSO"
    paper: "20.9 KB"
    metric: troughs.s1:3.all.bytes
    at: {transport: dctcp, lso: true, scheme: plain}
    scale: 0.001
    unit: KB
  - what: "Least queue, ECN* with LSO"
    paper: "0"
    metric: troughs.s1:3.all.bytes
    at: {transport: ecn-star, lso: true, scheme: plain}
    scale: 0.001
    unit: KB
