# AF-QCN, table I. Its times are in units that cannot be right as printed, so only their ratios are
# compared. A flow is done when its last frame has left its host.
version: 1
title: "AF-QCN IV-B: completion times beside four steady flows"
topology: {star: {hosts: 9}, rate: 10Gbps, rtt: 50us}
policy:
  profiles:
    port: {buffer: 150KB, queues: [{name: all}], notification: $scheme}
duration: $duration
warmup: 200ms
traffic:
  - {name: f1, from: h1, to: h9, transport: qcn, frame: 1000B}
  - {name: f2, from: h2, to: h9, transport: qcn, frame: 1000B}
  - {name: f3, from: h3, to: h9, transport: qcn, frame: 1000B}
  - {name: f4, from: h4, to: h9, transport: qcn, frame: 1000B}
  - {name: dynamic, from: h5-h8, to: h9, transport: qcn, frame: 1000B, workload: pareto.txt, load: 0.1}
sweep:
  scheme: [qcn, af-qcn]
  duration: 6s
quick: {duration: 1500ms}
compare:
  - what: "Up to 100 KB: af-qcn over qcn"
    paper: "0.66 to 0.68 x"
    metric: completion.small.avg_fct_us
    at: {scheme: af-qcn}
    over: {scheme: qcn}
    unit: x
  - what: "100 KB to 10 MB"
    paper: "0.52 to 0.58 x"
    metric: completion.medium.avg_fct_us
    at: {scheme: af-qcn}
    over: {scheme: qcn}
    unit: x
