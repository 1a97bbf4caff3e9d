# One BMv2 and its controller. Use the copy in the unpacked archive, or in dist/weir after make dist.
services:
  switch:
    image: weir-bmv2
    build:
      context: .
      args:
        BASE: ${BMV2_IMAGE:-p4lang/behavioral-model:latest}
    init: true
    environment:
      # Give topology.yaml the same mtu.
      MTU: ${MTU:-1500}
    cap_add: [NET_ADMIN]
    ports: ["127.0.0.1:8080:8080"]
  controller:
    image: weir
    build:
      context: ..
      dockerfile: bmv2-docker/controller.Dockerfile
      args:
        BASE: ${JRE_IMAGE:-eclipse-temurin:17-jre}
    # In the switch's network namespace, the controller reaches the loop's qdisc directly.
    network_mode: service:switch
    # Among the switch's processes, it reads from BMv2's command line which interface is which port.
    pid: service:switch
    cap_add: [NET_ADMIN]
    volumes:
      - ./topology.yaml:/etc/weir/topology.yaml:ro
      - ../topologies/tenants.yaml:/etc/weir/policy.yaml:ro
      - revisions:/var/lib/weir
    command: >-
      serve --topology /etc/weir/topology.yaml --policy /etc/weir/policy.yaml
      --data /var/lib/weir --listen 0.0.0.0:8080 --insecure
volumes:
  revisions:
