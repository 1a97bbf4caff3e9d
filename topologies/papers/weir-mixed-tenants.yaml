# Weir's own experiment: DCTCP queries and incast, Reno transfers and a UDP flood share a port. Weir's
# combination is set against each scheme alone, and against dynamic thresholds with fixed ECN over a
# grid of alpha and K, of which the best is what an operator would run.
version: 1
title: "Weir: mixed tenants, incast and a flood"
topology: {star: {hosts: 13}, rate: 10Gbps, rtt: 84us}
policy:
  profiles:
    port:
      buffer: 192KB
      admission: $admission
      marking: $marking
      queues:
        - {name: search, dscp: 1, weight: 2}
        - {name: bulk, dscp: 2}
        - {name: storage, dscp: 3}
        - {name: flood, dscp: 4}
duration: $duration
warmup: 20ms
traffic:
  - {name: search, from: h1-h8, to: h13, transport: dctcp, dscp: 1, workload: web-search, load: 0.2, stop: $stop}
  - {name: incast, from: h1-h8, to: h13, transport: dctcp, dscp: 1, size: $burst, every: 2ms, incast: true, stop: $stop}
  - {name: bulk, from: [h9, h10], to: h13, transport: dctcp, dscp: 2, lso: true}
  - {name: storage, from: h11, to: h13, flows: 2, transport: reno, dscp: 3}
  - {name: flood, from: h12, to: h13, transport: udp, dscp: 4}
sweep:
  scheme:
    weir: {admission: dynaq, marking: {scheme: mq-ecn, threshold: 65pkts, cedm: true}}
    dynaq: {admission: dynaq, marking: none}
    mq-ecn: {admission: best-effort, marking: {scheme: mq-ecn, threshold: 65pkts}}
    cedm: {admission: best-effort, marking: {scheme: per-queue, threshold: 20pkts, cedm: true}}
    dt-0.5-K10:
      admission: {scheme: dynamic-threshold, alpha: 0.5}
      marking: {scheme: per-queue, threshold: 10pkts}
    dt-0.5-K20:
      admission: {scheme: dynamic-threshold, alpha: 0.5}
      marking: {scheme: per-queue, threshold: 20pkts}
    dt-0.5-K65:
      admission: {scheme: dynamic-threshold, alpha: 0.5}
      marking: {scheme: per-queue, threshold: 65pkts}
    dt-1-K10:
      admission: {scheme: dynamic-threshold, alpha: 1}
      marking: {scheme: per-queue, threshold: 10pkts}
    dt-1-K20:
      admission: {scheme: dynamic-threshold, alpha: 1}
      marking: {scheme: per-queue, threshold: 20pkts}
    dt-1-K65:
      admission: {scheme: dynamic-threshold, alpha: 1}
      marking: {scheme: per-queue, threshold: 65pkts}
    dt-2-K10:
      admission: {scheme: dynamic-threshold, alpha: 2}
      marking: {scheme: per-queue, threshold: 10pkts}
    dt-2-K20:
      admission: {scheme: dynamic-threshold, alpha: 2}
      marking: {scheme: per-queue, threshold: 20pkts}
    dt-2-K65:
      admission: {scheme: dynamic-threshold, alpha: 2}
      marking: {scheme: per-queue, threshold: 65pkts}
    dt-8-K10:
      admission: {scheme: dynamic-threshold, alpha: 8}
      marking: {scheme: per-queue, threshold: 10pkts}
    dt-8-K20:
      admission: {scheme: dynamic-threshold, alpha: 8}
      marking: {scheme: per-queue, threshold: 20pkts}
    dt-8-K65:
      admission: {scheme: dynamic-threshold, alpha: 8}
      marking: {scheme: per-queue, threshold: 65pkts}
  burst: [3KB, 10KB]
  times: {full: {stop: 900ms, duration: 1s}}
  seed: [1, 2, 3]
quick: {burst: 3KB, times: {short: {stop: 150ms, duration: 200ms}}, seed: 1}
