# AF-QCN, figures 6 and 7: the link falls to 1 Gbit/s and comes back.
version: 1
title: "AF-QCN IV-B: four flows, a rate cut, and a long round trip"
topology: {star: {hosts: 5}, rate: 10Gbps, rtt: $rtt}
policy:
  profiles:
    port: {buffer: 150KB, queues: [{name: all}], notification: $scheme}
duration: $end
warmup: 200ms
sample: 10ms
traffic:
  - {name: f1, from: h1, to: h5, transport: qcn, frame: 1000B}
  - {name: f2, from: h2, to: h5, transport: qcn, frame: 1000B}
  - {name: f3, from: h3, to: h5, transport: qcn, frame: 1000B}
  - {name: f4, from: h4, to: h5, transport: qcn, frame: 1000B}
steps: [{at: $cut, link: h5, rate: 1Gbps}, {at: $back, link: h5, rate: 10Gbps}]
sweep:
  scheme: [qcn, af-qcn]
  rtt: [50us, 400us]
  times: {full: {cut: 2s, back: 4s, end: 6s}}
quick:
  times: {short: {cut: 500ms, back: 1s, end: 1500ms}}
compare:
  - what: "Jain's index, qcn, 50us, 10G"
    paper: "unequal"
    metric: phases.1.jain
    at: {scheme: qcn, rtt: 50us}
  - what: "Jain's index, af-qcn, 50us, 10G"
    paper: "equal"
    metric: phases.1.jain
    at: {scheme: af-qcn, rtt: 50us}
  - what: "Jain's index, qcn, 50us, 1G"
    paper: "unequal"
    metric: phases.2.jain
    at: {scheme: qcn, rtt: 50us}
  - what: "Jain's index, af-qcn, 50us, 1G"
    paper: "equal"
    metric: phases.2.jain
    at: {scheme: af-qcn, rtt: 50us}
  - what: "Jain's index, qcn, 400us, 10G"
    paper: "unequal"
    metric: phases.1.jain
    at: {scheme: qcn, rtt: 400us}
  - what: "Jain's index, af-qcn, 400us, 10G"
    paper: "equal"
    metric: phases.1.jain
    at: {scheme: af-qcn, rtt: 400us}
  - what: "Jain's index, qcn, 400us, 1G"
    paper: "unequal"
    metric: phases.2.jain
    at: {scheme: qcn, rtt: 400us}
  - what: "Jain's index, af-qcn, 400us, 1G"
    paper: "equal"
    metric: phases.2.jain
    at: {scheme: af-qcn, rtt: 400us}
