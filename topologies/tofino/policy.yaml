# DynaQ, MQ-ECN and CEDM on every port, sized for 10 Gbit/s.
version: 1
profiles:
  tenants:
    buffer: 192KB
    queues:
      - {name: control, dscp: [CS6], strict: true}
      - {name: search, dscp: [AF11], weight: 2}
      - {name: storage, dscp: [AF21]}
      - {name: backup, default: true}
    admission: dynaq
    marking: {scheme: mq-ecn, threshold: 65pkts, cedm: true, rtt: 84us}
