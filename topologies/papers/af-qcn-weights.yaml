# AF-QCN, figure 9: weights 4:3:2:1, and then a cap on the first flow.
version: 1
title: "AF-QCN IV-B: weights and a cap"
topology: {star: {hosts: 5}, rate: 10Gbps, rtt: 50us}
policy:
  profiles: &profiles
    port: {buffer: 150KB, queues: [{name: all}], notification: af-qcn}
  tenants:
    - {name: t1, source: 10.0.0.1/32, weight: 4}
    - {name: t2, source: 10.0.0.2/32, weight: 3}
    - {name: t3, source: 10.0.0.3/32, weight: 2}
    - {name: t4, source: 10.0.0.4/32}
duration: $end
warmup: 250ms
sample: 10ms
traffic:
  - {name: f1, from: h1, to: h5, transport: qcn, frame: 1000B}
  - {name: f2, from: h2, to: h5, transport: qcn, frame: 1000B}
  - {name: f3, from: h3, to: h5, transport: qcn, frame: 1000B}
  - {name: f4, from: h4, to: h5, transport: qcn, frame: 1000B}
steps:
  - at: $cap
    policy:
      profiles: *profiles
      tenants:
        - {name: t1, source: 10.0.0.1/32, weight: 4, cap: 1Gbps}
        - {name: t2, source: 10.0.0.2/32, weight: 3}
        - {name: t3, source: 10.0.0.3/32, weight: 2}
        - {name: t4, source: 10.0.0.4/32}
sweep:
  times: {full: {cap: 2s, end: 4s}}
quick:
  times: {short: {cap: 750ms, end: 1500ms}}
compare:
  - what: "Flow 1"
    paper: "4 Gbit/s"
    metric: phases.1.traffic.f1.goodput_bps
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Flow 2"
    paper: "3 Gbit/s"
    metric: phases.1.traffic.f2.goodput_bps
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Flow 3"
    paper: "2 Gbit/s"
    metric: phases.1.traffic.f3.goodput_bps
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Flow 4"
    paper: "1 Gbit/s"
    metric: phases.1.traffic.f4.goodput_bps
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Flow 1, with the cap"
    paper: "1 Gbit/s"
    metric: phases.2.traffic.f1.goodput_bps
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Flow 2, with the cap"
    paper: "4.5 Gbit/s"
    metric: phases.2.traffic.f2.goodput_bps
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Flow 3, with the cap"
    paper: "3 Gbit/s"
    metric: phases.2.traffic.f3.goodput_bps
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Flow 4, with the cap"
    paper: "1.5 Gbit/s"
    metric: phases.2.traffic.f4.goodput_bps
    scale: 0.000000001048
    unit: Gbit/s
