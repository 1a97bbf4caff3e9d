# A Tofino 2 under the SDE's bf_switchd, with three hosts:
#   ./weir serve --topology topologies/tofino/bfrt.yaml --policy topologies/tofino/policy.yaml
# Its ports are opened at the rate. Give a link `speed` and `fec` if its cable needs others.
version: 1
rate: 10Gbps
rtt: 84us
switches:
  - {name: s1, target: bfrt, chip: tofino2, address: "127.0.0.1:50052"}
hosts:
  - {name: h1, ip: 10.0.0.1/24}
  - {name: h2, ip: 10.0.0.2/24}
  - {name: h3, ip: 10.0.0.3/24}
links:
  - {a: h1, b: "s1:1/0"}
  - {a: h2, b: "s1:2/0"}
  - {a: h3, b: "s1:3/0"}
