# DynaQ with depths from the controller, on a port that is up to 2% off its configured rate.
version: 1
title: "The depth bridge"
topology: {star: {hosts: 9}, rate: 10Gbps, rtt: 84us}
policy:
  profiles:
    port: {buffer: 192KB, admission: dynaq, depth_source: bridge, queues: [{name: q0, dscp: 0}, {name: q1, dscp: 1}]}
duration: 400ms
warmup: 100ms
control_delay: 1ms
port_speed: $speed
traffic:
  - {name: few, from: h1, to: h9, dscp: 0, flows: 2, transport: reno}
  - {name: many, from: h2-h3, to: h9, dscp: 1, flows: 8, transport: $rival}
sweep:
  speed: [0.98, 1, 1.02]
  rival: [reno, udp]
  seed: [1, 2]
compare:
  - what: "Share of the 2 flows"
    metric: "queues.s1:9.q0.share"
    scale: 100
    unit: "%"
  - what: "Link busy"
    metric: "ports.s1:9.busy"
    scale: 100
    unit: "%"
  - what: "Peak of the 16 flows' queue"
    metric: "queues.s1:9.q1.max_queue_bytes"
    scale: 0.001
    unit: "KB"
