# For `run.py tofino`: copy this, and put in your switch and its two ports, with the speed and
# FEC of their cables. The port to h2 is shaped far below what a test can send, so that a queue builds.
version: 1
rate: 10Gbps
rtt: 1ms
switches:
  - {name: s1, target: bfrt, chip: tofino1, address: "127.0.0.1:50052"}
hosts:
  - {name: h1, ip: [10.0.0.1/24, "fd00::1/64"]}
  - {name: h2, ip: [10.0.0.2/24, "fd00::2/64"]}
links:
  - {a: h1, b: "s1:1/0", speed: 10Gbps, fec: none}
  - {a: h2, b: "s1:2/0", speed: 10Gbps, fec: none, rate: 1Mbps}
