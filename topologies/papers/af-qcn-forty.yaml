# AF-QCN, figure 8.
version: 1
title: "AF-QCN IV-B: 40 flows"
topology: {star: {hosts: 41}, rate: 10Gbps, rtt: 50us}
policy:
  profiles:
    port: {buffer: 150KB, queues: [{name: all}], notification: $scheme}
duration: $duration
warmup: 500ms
sample: 10ms
traffic:
  - {name: f1, from: h1, to: h41, transport: qcn, frame: 1000B}
  - {name: f2, from: h2, to: h41, transport: qcn, frame: 1000B}
  - {name: f3, from: h3, to: h41, transport: qcn, frame: 1000B}
  - {name: f4, from: h4, to: h41, transport: qcn, frame: 1000B}
  - {name: f5, from: h5, to: h41, transport: qcn, frame: 1000B}
  - {name: f6, from: h6, to: h41, transport: qcn, frame: 1000B}
  - {name: f7, from: h7, to: h41, transport: qcn, frame: 1000B}
  - {name: f8, from: h8, to: h41, transport: qcn, frame: 1000B}
  - {name: f9, from: h9, to: h41, transport: qcn, frame: 1000B}
  - {name: f10, from: h10, to: h41, transport: qcn, frame: 1000B}
  - {name: f11, from: h11, to: h41, transport: qcn, frame: 1000B}
  - {name: f12, from: h12, to: h41, transport: qcn, frame: 1000B}
  - {name: f13, from: h13, to: h41, transport: qcn, frame: 1000B}
  - {name: f14, from: h14, to: h41, transport: qcn, frame: 1000B}
  - {name: f15, from: h15, to: h41, transport: qcn, frame: 1000B}
  - {name: f16, from: h16, to: h41, transport: qcn, frame: 1000B}
  - {name: f17, from: h17, to: h41, transport: qcn, frame: 1000B}
  - {name: f18, from: h18, to: h41, transport: qcn, frame: 1000B}
  - {name: f19, from: h19, to: h41, transport: qcn, frame: 1000B}
  - {name: f20, from: h20, to: h41, transport: qcn, frame: 1000B}
  - {name: f21, from: h21, to: h41, transport: qcn, frame: 1000B}
  - {name: f22, from: h22, to: h41, transport: qcn, frame: 1000B}
  - {name: f23, from: h23, to: h41, transport: qcn, frame: 1000B}
  - {name: f24, from: h24, to: h41, transport: qcn, frame: 1000B}
  - {name: f25, from: h25, to: h41, transport: qcn, frame: 1000B}
  - {name: f26, from: h26, to: h41, transport: qcn, frame: 1000B}
  - {name: f27, from: h27, to: h41, transport: qcn, frame: 1000B}
  - {name: f28, from: h28, to: h41, transport: qcn, frame: 1000B}
  - {name: f29, from: h29, to: h41, transport: qcn, frame: 1000B}
  - {name: f30, from: h30, to: h41, transport: qcn, frame: 1000B}
  - {name: f31, from: h31, to: h41, transport: qcn, frame: 1000B}
  - {name: f32, from: h32, to: h41, transport: qcn, frame: 1000B}
  - {name: f33, from: h33, to: h41, transport: qcn, frame: 1000B}
  - {name: f34, from: h34, to: h41, transport: qcn, frame: 1000B}
  - {name: f35, from: h35, to: h41, transport: qcn, frame: 1000B}
  - {name: f36, from: h36, to: h41, transport: qcn, frame: 1000B}
  - {name: f37, from: h37, to: h41, transport: qcn, frame: 1000B}
  - {name: f38, from: h38, to: h41, transport: qcn, frame: 1000B}
  - {name: f39, from: h39, to: h41, transport: qcn, frame: 1000B}
  - {name: f40, from: h40, to: h41, transport: qcn, frame: 1000B}
sweep:
  scheme: [qcn, af-qcn]
  duration: 6s
  seed: [1, 2, 3]
quick: {duration: 1500ms, seed: 1}
compare:
  - what: "10 ms samples within 25% of fair, qcn"
    paper: "under 55%"
    metric: near_fair
    at: {scheme: qcn}
    scale: 100
    unit: "%"
  - what: "10 ms samples within 25% of fair, af-qcn"
    paper: "almost 99%"
    metric: near_fair
    at: {scheme: af-qcn}
    scale: 100
    unit: "%"
