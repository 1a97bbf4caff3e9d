# Two CUBIC flows against sixteen BBR flows. 50 Mbit/s is about BMv2's limit on two cores. Needs Linux hosts:
#   sudo ./weir run --target bmv2 --rate 20Mbps topologies/bmv2/fairness.yaml
version: 1
topology: {star: {hosts: 3}, rate: 50Mbps}
policy:
  profiles:
    pair: &pair
      buffer: 85KB
      queues: [{name: few, dscp: 10}, {name: many, dscp: 18}]
duration: 16s
warmup: 2s
traffic:
  - {name: few, from: h1, to: h3, flows: 2, transport: cubic, dscp: 10}
  - {name: many, from: h2, to: h3, flows: 16, transport: bbr, dscp: 18}
steps:
  - {at: 0s, name: Best effort}
  - at: 8s
    name: DynaQ
    policy: {profiles: {pair: {<<: *pair, admission: dynaq}}}
