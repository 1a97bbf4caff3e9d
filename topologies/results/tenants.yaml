# Tenants in one queue. Half of them have weight 3, and half weight 1.
version: 1
title: "Tenants: weights and caps"
topology: {star: {hosts: 65}, rate: $rate, rtt: 50us}
policy: {profiles: {port: $profile}, tenants: $tenants}
duration: 3s
warmup: 1s
traffic: $traffic
sweep:
  seed: [1, 2, 3]
  case:
    small:
      rate: 1Gbps
      profile: {buffer: 150KB, queues: [{name: all}], notification: af-qcn}
      tenants: &eight
        - {name: t1, source: 10.0.0.1, weight: 3}
        - {name: t2, source: 10.0.0.2, weight: 3}
        - {name: t3, source: 10.0.0.3, weight: 3}
        - {name: t4, source: 10.0.0.4, weight: 3}
        - {name: t5, source: 10.0.0.5, weight: 1}
        - {name: t6, source: 10.0.0.6, weight: 1}
        - {name: t7, source: 10.0.0.7, weight: 1}
        - {name: t8, source: 10.0.0.8, weight: 1}
      traffic:
        - {name: heavy, from: h1-h4, to: h65, transport: qcn}
        - {name: light, from: h5-h8, to: h65, transport: qcn}
    many:
      rate: 10Gbps
      profile: {buffer: 150KB, queues: [{name: all}], notification: af-qcn}
      tenants: &many
        - {name: t1, source: 10.0.0.1, weight: 3}
        - {name: t2, source: 10.0.0.2, weight: 3}
        - {name: t3, source: 10.0.0.3, weight: 3}
        - {name: t4, source: 10.0.0.4, weight: 3}
        - {name: t5, source: 10.0.0.5, weight: 3}
        - {name: t6, source: 10.0.0.6, weight: 3}
        - {name: t7, source: 10.0.0.7, weight: 3}
        - {name: t8, source: 10.0.0.8, weight: 3}
        - {name: t9, source: 10.0.0.9, weight: 3}
        - {name: t10, source: 10.0.0.10, weight: 3}
        - {name: t11, source: 10.0.0.11, weight: 3}
        - {name: t12, source: 10.0.0.12, weight: 3}
        - {name: t13, source: 10.0.0.13, weight: 3}
        - {name: t14, source: 10.0.0.14, weight: 3}
        - {name: t15, source: 10.0.0.15, weight: 3}
        - {name: t16, source: 10.0.0.16, weight: 3}
        - {name: t17, source: 10.0.0.17, weight: 3}
        - {name: t18, source: 10.0.0.18, weight: 3}
        - {name: t19, source: 10.0.0.19, weight: 3}
        - {name: t20, source: 10.0.0.20, weight: 3}
        - {name: t21, source: 10.0.0.21, weight: 3}
        - {name: t22, source: 10.0.0.22, weight: 3}
        - {name: t23, source: 10.0.0.23, weight: 3}
        - {name: t24, source: 10.0.0.24, weight: 3}
        - {name: t25, source: 10.0.0.25, weight: 3}
        - {name: t26, source: 10.0.0.26, weight: 3}
        - {name: t27, source: 10.0.0.27, weight: 3}
        - {name: t28, source: 10.0.0.28, weight: 3}
        - {name: t29, source: 10.0.0.29, weight: 3}
        - {name: t30, source: 10.0.0.30, weight: 3}
        - {name: t31, source: 10.0.0.31, weight: 3}
        - {name: t32, source: 10.0.0.32, weight: 3}
        - {name: t33, source: 10.0.0.33, weight: 1}
        - {name: t34, source: 10.0.0.34, weight: 1}
        - {name: t35, source: 10.0.0.35, weight: 1}
        - {name: t36, source: 10.0.0.36, weight: 1}
        - {name: t37, source: 10.0.0.37, weight: 1}
        - {name: t38, source: 10.0.0.38, weight: 1}
        - {name: t39, source: 10.0.0.39, weight: 1}
        - {name: t40, source: 10.0.0.40, weight: 1}
        - {name: t41, source: 10.0.0.41, weight: 1}
        - {name: t42, source: 10.0.0.42, weight: 1}
        - {name: t43, source: 10.0.0.43, weight: 1}
        - {name: t44, source: 10.0.0.44, weight: 1}
        - {name: t45, source: 10.0.0.45, weight: 1}
        - {name: t46, source: 10.0.0.46, weight: 1}
        - {name: t47, source: 10.0.0.47, weight: 1}
        - {name: t48, source: 10.0.0.48, weight: 1}
        - {name: t49, source: 10.0.0.49, weight: 1}
        - {name: t50, source: 10.0.0.50, weight: 1}
        - {name: t51, source: 10.0.0.51, weight: 1}
        - {name: t52, source: 10.0.0.52, weight: 1}
        - {name: t53, source: 10.0.0.53, weight: 1}
        - {name: t54, source: 10.0.0.54, weight: 1}
        - {name: t55, source: 10.0.0.55, weight: 1}
        - {name: t56, source: 10.0.0.56, weight: 1}
        - {name: t57, source: 10.0.0.57, weight: 1}
        - {name: t58, source: 10.0.0.58, weight: 1}
        - {name: t59, source: 10.0.0.59, weight: 1}
        - {name: t60, source: 10.0.0.60, weight: 1}
        - {name: t61, source: 10.0.0.61, weight: 1}
        - {name: t62, source: 10.0.0.62, weight: 1}
        - {name: t63, source: 10.0.0.63, weight: 1}
        - {name: t64, source: 10.0.0.64, weight: 1}
      traffic:
        - {name: heavy, from: h1-h32, to: h65, transport: qcn}
        - {name: light, from: h33-h64, to: h65, transport: qcn}
    many and small:
      rate: 1Gbps
      profile: {buffer: 150KB, queues: [{name: all}], notification: af-qcn}
      tenants: *many
      traffic:
        - {name: heavy, from: h1-h32, to: h65, transport: qcn}
        - {name: light, from: h33-h64, to: h65, transport: qcn}
    floods:
      rate: 1Gbps
      profile: {buffer: 150KB, queues: [{name: all}], admission: afd}
      tenants: *eight
      traffic:
        - {name: heavy, from: h1-h4, to: h65, transport: udp}
        - {name: light, from: h5-h8, to: h65, transport: udp}
    capped:
      rate: 1Gbps
      profile: {buffer: 150KB, queues: [{name: all}], admission: afd}
      tenants: [{name: t1, source: 10.0.0.1, cap: 5Mbps}]
      traffic:
        - {name: bursts, from: h1, to: h65, transport: udp, size: 200KB, every: 30ms}
        - {name: rest, from: h2-h3, to: h65, transport: reno, flows: 4}
compare:
  - what: "`af-qcn`, 8 tenants at 1 Gbit/s: the heavy half"
    metric: "traffic.heavy.goodput_bps"
    at: {case: small}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "`af-qcn`, 8 tenants at 1 Gbit/s: the light half"
    metric: "traffic.light.goodput_bps"
    at: {case: small}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "`af-qcn`, 64 tenants at 10 Gbit/s: the heavy half"
    metric: "traffic.heavy.goodput_bps"
    at: {case: many}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "`af-qcn`, 64 tenants at 10 Gbit/s: the light half"
    metric: "traffic.light.goodput_bps"
    at: {case: many}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "`af-qcn`, 64 tenants at 1 Gbit/s: the heavy half"
    metric: "traffic.heavy.goodput_bps"
    at: {case: many and small}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "`af-qcn`, 64 tenants at 1 Gbit/s: the light half"
    metric: "traffic.light.goodput_bps"
    at: {case: many and small}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "`afd`, 8 UDP floods at 1 Gbit/s: the heavy half"
    metric: "traffic.heavy.goodput_bps"
    at: {case: floods}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "`afd`, 8 UDP floods at 1 Gbit/s: the light half"
    metric: "traffic.light.goodput_bps"
    at: {case: floods}
    scale: 0.000001
    unit: "Mbit/s"
  - what: "`afd`, bursts of 200 KB under a cap of 5 Mbit/s"
    metric: "traffic.bursts.goodput_bps"
    at: {case: capped}
    scale: 0.000001
    unit: "Mbit/s"
