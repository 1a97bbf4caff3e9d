# One Reno flow starts late, against UDP floods in three other queues. Each is due a quarter.
version: 1
topology: {star: {hosts: 5}, rate: 10Mbps}
policy:
  profiles:
    port:
      buffer: 96KB
      admission: dynaq
      queues: [{name: tcp, dscp: 1}, {name: b, dscp: 2}, {name: c, dscp: 3}, {name: d, dscp: 4}]
duration: 8s
warmup: 4s
traffic:
  - {name: tcp, from: h1, to: h5, transport: reno, dscp: 1, start: 2s}
  - {name: flood b, from: h2, to: h5, transport: udp, dscp: 2}
  - {name: flood c, from: h3, to: h5, transport: udp, dscp: 3}
  - {name: flood d, from: h4, to: h5, transport: udp, dscp: 4}
