# Two services compete for the link to h3. By its weight web is due two thirds of it, however many
# flows batch opens.
#   weir run experiment.yaml           the embedded switch, with simulated hosts
#   weir run experiment.yaml --keep    the same, left running for the dashboard
version: 1
topology: {star: {hosts: 3}, rate: 1Gbps, rtt: 250us}   # hosts h1..h3 on s1, hN on port N
policy: policy.yaml              # relative to this file
duration: 1s
warmup: 200ms                    # left out of the results
seed: 1                          # the same seed gives the same results
traffic:                         # transports: reno, cubic, ecn-star, dctcp, udp, qcn
  - {name: web, from: h1, to: h3, flows: 2, transport: dctcp, dscp: AF11}
  - {name: batch, from: h2, to: h3, flows: 24, transport: reno}
