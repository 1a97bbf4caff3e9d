# MQ-ECN, sections 2.2.3 and 5.1.1. Per-port marking was shown on another testbed, with K = 16 packets
# and a round trip that is not given; 100 us is assumed.
version: 1
title: "MQ-ECN 2.2.3 and 5.1.1: one flow against several"
topology: {star: {hosts: 3}, rate: 1Gbps, rtt: $rtt}
policy:
  profiles:
    port: {buffer: 96KB, quantum: 1500B, marking: $marking, queues: [{name: q1, dscp: 1}, {name: q2, dscp: 2}]}
duration: $duration
warmup: 200ms
traffic:
  - {name: one, from: h1, to: h3, transport: dctcp, dscp: 1, min_rto: 10ms}
  - {name: many, from: h2, to: h3, flows: $flows, transport: dctcp, dscp: 2, min_rto: 10ms}
sweep:
  scheme:
    per-port: {marking: {scheme: per-port, threshold: 16pkts}, rtt: 100us}
    standard: {marking: {scheme: per-queue, threshold: 32KB}, rtt: 250us}
    mq-ecn: {marking: {scheme: mq-ecn, threshold: 32KB}, rtt: 250us}
  flows: [4, 8]
  duration: 3s
  seed: [1, 2, 3]
quick: {duration: 1s, seed: 1}
compare:
  - what: "per-port: 1 flow against 4"
    paper: "403 Mbit/s"
    metric: traffic.one.goodput_bps
    at: {scheme: per-port, flows: 4}
    scale: 0.000001
    unit: Mbit/s
  - what: "per-port: the 4"
    paper: "539 Mbit/s"
    metric: traffic.many.goodput_bps
    at: {scheme: per-port, flows: 4}
    scale: 0.000001
    unit: Mbit/s
  - what: "per-port: 8 flows against 1"
    paper: "688 Mbit/s"
    metric: traffic.many.goodput_bps
    at: {scheme: per-port, flows: 8}
    scale: 0.000001
    unit: Mbit/s
  - what: "mq-ecn: 1 flow against 4"
    paper: "half of 936 Mbit/s"
    metric: traffic.one.goodput_bps
    at: {scheme: mq-ecn, flows: 4}
    scale: 0.000001
    unit: Mbit/s
  - what: "Round trip, standard threshold"
    paper: "651 us"
    metric: traffic.many.avg_rtt_us
    at: {scheme: standard, flows: 4}
    unit: us
  - what: "Round trip, mq-ecn"
    paper: "441 us"
    metric: traffic.many.avg_rtt_us
    at: {scheme: mq-ecn, flows: 4}
    unit: us
