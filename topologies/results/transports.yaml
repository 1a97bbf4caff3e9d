# The simulated transports beside ns-3.37's. TransportTest's comment gives the settings on that side.
version: 1
title: "Transports beside ns-3"
topology: {dumbbell: {hosts: 9, left: 8, bottleneck: 100Mbps}, rate: 1Gbps, rtt: 1.2ms}
policy:
  profiles:
    port: {buffer: 90840B, queues: [{name: q}], marking: {scheme: per-queue, threshold: 30280B}}
duration: 5s
warmup: 1s
traffic: [{name: all, from: $senders, to: h9, transport: $transport}]
sweep:
  transport: [reno, dctcp]
  senders: [h1-h2, h1-h8]
  seed: [1, 2, 3]
compare:
  - what: "2 Reno flows: goodput"
    paper: "97.2 Mbit/s"
    metric: "traffic.all.goodput_bps"
    at: {transport: reno, senders: h1-h2}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "2 Reno flows: mean queue"
    paper: "47.5 packets"
    metric: "queues.s1:9.q.avg_queue_bytes"
    at: {transport: reno, senders: h1-h2}
    scale: 0.0006605
    unit: "packets"
  - what: "8 Reno flows: goodput"
    paper: "92.8 Mbit/s"
    metric: "traffic.all.goodput_bps"
    at: {transport: reno, senders: h1-h8}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "8 Reno flows: mean queue"
    paper: "48.2 packets"
    metric: "queues.s1:9.q.avg_queue_bytes"
    at: {transport: reno, senders: h1-h8}
    scale: 0.0006605
    unit: "packets"
  - what: "2 DCTCP flows: goodput"
    paper: "97.2 Mbit/s"
    metric: "traffic.all.goodput_bps"
    at: {transport: dctcp, senders: h1-h2}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "2 DCTCP flows: mean queue"
    paper: "18.0 packets"
    metric: "queues.s1:9.q.avg_queue_bytes"
    at: {transport: dctcp, senders: h1-h2}
    scale: 0.0006605
    unit: "packets"
  - what: "8 DCTCP flows: goodput"
    paper: "97.2 Mbit/s"
    metric: "traffic.all.goodput_bps"
    at: {transport: dctcp, senders: h1-h8}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "8 DCTCP flows: mean queue"
    paper: "20.4 packets"
    metric: "queues.s1:9.q.avg_queue_bytes"
    at: {transport: dctcp, senders: h1-h8}
    scale: 0.0006605
    unit: "packets"
