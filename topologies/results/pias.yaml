# Flows of 50 KB among long ones.
version: 1
title: "PIAS: completion time of short flows"
topology: {star: {hosts: 4}, rate: 1Gbps, rtt: 200us}
policy:
  profiles:
    port:
      buffer: 200KB
      admission: dynaq
      pias: $pias
      queues: [{name: first, dscp: 48, strict: true}, {name: rest}]
duration: 1500ms
warmup: 250ms
traffic:
  - {name: short, from: h1, to: h4, transport: reno, size: 50KB, every: 10ms, stop: 1400ms}
  - {name: long, from: [h2, h3], to: h4, flows: 4, transport: reno}
sweep:
  pias: [false, true]
  seed: [1, 2, 3]
compare:
  - what: "Mean completion time"
    metric: "completion.avg_fct_us"
    at: {pias: false}
    scale: 0.001
    unit: "ms"
  - what: "The same with `pias: true`"
    metric: "completion.avg_fct_us"
    at: {pias: true}
    scale: 0.001
    unit: "ms"
