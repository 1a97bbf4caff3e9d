version: 1
topology: {leaf-spine: {leaves: 12, spines: 12, hosts_per_leaf: 12}, rate: 10Gbps, rtt: 85.2us}
policy:
  profiles:
    port:
      buffer: 300KB
      quantum: 1500B
      marking: {scheme: mq-ecn, threshold: 65pkts}
      queues:
        - {name: q1, dscp: 1}
        - {name: q2, dscp: 2}
        - {name: q3, dscp: 3}
        - {name: q4, dscp: 4}
        - {name: q5, dscp: 5}
        - {name: q6, dscp: 6}
        - {name: q7, dscp: 7}
        - {name: q8, dscp: 8}
duration: 1min
traffic:
  - {name: search, workload: web-search, dscp: [1, 2, 3, 4, 5, 6, 7, 8], from: all, to: all,
     transport: dctcp, load: 0.6, count: $flows, initial_window: 16}
