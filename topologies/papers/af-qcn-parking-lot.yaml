# AF-QCN, figure 10. Six flows start in turn, and then the first is capped. Our copy of the paper has no
# drawing, so the routes are assumed; the paper says that the shares are max-min.
version: 1
title: "AF-QCN IV-B: the parking lot"
topology: {parking-lot: {switches: 4, hosts_per_switch: 3}, rate: 10Gbps, rtt: 200us}
policy:
  profiles: &profiles
    port: {buffer: 150KB, queues: [{name: all}], notification: $scheme}
duration: $end
warmup: 200ms
sample: 20ms
traffic:
  - {name: three, from: h1, to: h10, transport: qcn, frame: 1000B}
  - {name: first-two, from: h2, to: h8, transport: qcn, frame: 1000B, start: $t1}
  - {name: last-two, from: h4, to: h11, transport: qcn, frame: 1000B, start: $t2}
  - {name: first, from: h3, to: h6, transport: qcn, frame: 1000B, start: $t3}
  - {name: middle, from: h5, to: h9, transport: qcn, frame: 1000B, start: $t4}
  - {name: last, from: h7, to: h12, transport: qcn, frame: 1000B, start: $t5}
steps:
  - {at: $t5}
  - at: $cap
    policy:
      profiles: *profiles
      tenants:
        - {name: t1, source: 10.0.0.1/32, cap: 1Gbps}
        - {name: t2, source: 10.0.0.2/32}
        - {name: t3, source: 10.0.0.4/32}
        - {name: t4, source: 10.0.0.3/32}
        - {name: t5, source: 10.0.0.5/32}
        - {name: t6, source: 10.0.0.7/32}
sweep:
  scheme: [qcn, af-qcn]
  times: {full: {t1: 1s, t2: 2s, t3: 3s, t4: 4s, t5: 5s, cap: 7s, end: 8s}}
quick:
  times: {short: {t1: 10ms, t2: 20ms, t3: 30ms, t4: 40ms, t5: 50ms, cap: 600ms, end: 1s}}
compare:
  - what: "Over three links, qcn"
    paper: "below 2.5 Gbit/s"
    metric: phases.2.traffic.three.goodput_bps
    at: {scheme: qcn}
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Over three links, af-qcn"
    paper: "2.5 Gbit/s"
    metric: phases.2.traffic.three.goodput_bps
    at: {scheme: af-qcn}
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Over the first link, af-qcn"
    paper: "5 Gbit/s"
    metric: phases.2.traffic.first.goodput_bps
    at: {scheme: af-qcn}
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Over the middle, with the cap"
    paper: "3 Gbit/s"
    metric: phases.3.traffic.middle.goodput_bps
    at: {scheme: af-qcn}
    scale: 0.000000001048
    unit: Gbit/s
