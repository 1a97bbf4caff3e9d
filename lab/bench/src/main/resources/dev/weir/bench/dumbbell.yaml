version: 1
topology: {star: {hosts: 17}, rate: 10Gbps, rtt: 84us}
policy:
  profiles:
    pair:
      buffer: 128pkts
      queues: [{name: a, dscp: 10}, {name: b, default: true}]
      admission: dynaq
  bindings: [{profile: pair, ports: [17]}]
traffic:
  - {name: a, from: [h1, h2, h3, h4, h5, h6, h7, h8], to: h17, transport: reno, dscp: 10}
  - {name: b, from: [h9, h10, h11, h12, h13, h14, h15, h16], to: h17, transport: reno}
