# A Tofino 1 under Stratum, with three hosts. Its queues are set by the chassis config:
#   ./weir export stratum --topology topologies/tofino/stratum.yaml --policy topologies/tofino/policy.yaml
version: 1
rate: 10Gbps
rtt: 84us
switches:
  - {name: s1, target: stratum, address: "127.0.0.1:9559", device_id: 1}
hosts:
  - {name: h1, ip: 10.0.0.1/24}
  - {name: h2, ip: 10.0.0.2/24}
  - {name: h3, ip: 10.0.0.3/24}
links:
  - {a: h1, b: "s1:1/0"}
  - {a: h2, b: "s1:2/0"}
  - {a: h3, b: "s1:3/0"}
