# AF-QCN, figure 11. The paper's bursts are evenly spaced; these begin at random.
version: 1
title: "AF-QCN IV-B: a bursty flow among three steady ones"
topology: {star: {hosts: 5}, rate: 10Gbps, rtt: 50us}
policy:
  profiles:
    port: {buffer: 150KB, queues: [{name: all}], notification: $scheme}
duration: $duration
warmup: 750ms
traffic:
  - {name: f1, from: h1, to: h5, transport: qcn, frame: 1000B}
  - {name: f2, from: h2, to: h5, transport: qcn, frame: 1000B}
  - {name: f3, from: h3, to: h5, transport: qcn, frame: 1000B}
  - {name: bursty, from: h4, to: h5, transport: qcn, frame: 1000B, size: 10KB, every: $every, start: 500ms}
sweep:
  scheme: [qcn, af-qcn]
  offered: {1G: {every: 83.8us}, 6G: {every: 14us}}
  duration: 2s
quick: {duration: 1s}
compare:
  - what: "Bursty flow offering 1 Gbit/s"
    paper: "1 Gbit/s"
    metric: traffic.bursty.goodput_bps
    at: {scheme: af-qcn, offered: 1G}
    scale: 0.000000001048
    unit: Gbit/s
  - what: "A steady flow beside it"
    paper: "3 Gbit/s"
    metric: traffic.f1.goodput_bps
    at: {scheme: af-qcn, offered: 1G}
    scale: 0.000000001048
    unit: Gbit/s
  - what: "Bursty flow offering 6 Gbit/s"
    paper: "2.5 Gbit/s"
    metric: traffic.bursty.goodput_bps
    at: {scheme: af-qcn, offered: 6G}
    scale: 0.000000001048
    unit: Gbit/s
