name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    name: Linters, tests and the archive
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    container:
      # .ci/run names Debian's packages, and the tests make network namespaces.
      image: debian:12
      options: --privileged --init
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 25
      - name: Try the archive on a later Java
        run: .ci/check-dist
      - uses: actions/upload-artifact@v4
        with:
          name: weir
          path: dist/*.tar.gz
          if-no-files-found: error

  p4:
    name: p4c and BMv2
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    container:
      # It is built on p4lang/behavioral-model, so it has both.
      image: p4lang/p4c:latest
      options: --privileged --init
    steps:
      - uses: actions/checkout@v4
      - name: Fail if a tool is missing, where the tests would skip
        run: |
          p4c-bm2-ss --version
          command -v simple_switch_grpc
      - name: Install Java and the network tools
        env:
          DEBIAN_FRONTEND: noninteractive
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends openjdk-17-jdk-headless maven \
            iproute2 ethtool iperf3 iputils-ping procps mininet python3-venv
          python3 -m venv .venv
          .venv/bin/pip install -q -r requirements-dev.txt
          echo "$PWD/.venv/bin" >>"$GITHUB_PATH"
      - name: Run the tests that need them
        run: >-
          mvn -B test -Dsurefire.failIfNoSpecifiedTests=false
          -Dtest=CompiledProgramTest,ControllerTest,OwnPipelineTest,DifferentialTest,LinuxTest

  images:
    name: The switch's and the controller's images
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    env:
      COMPOSE_FILE: dist/weir/bmv2-docker/compose.yaml
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - run: docker pull p4lang/behavioral-model:latest
      - run: mvn -B test -pl lab/testbed -am -Dsurefire.failIfNoSpecifiedTests=false -Dtest=ContainerTest
      - run: make dist
      - name: Change the policy of a BMv2 through the controller's image
        run: |
          docker compose up --build --detach
          curl --fail --retry 30 --retry-delay 2 --retry-all-errors http://127.0.0.1:8080/readyz
          dist/weir/weir apply topologies/best-effort.yaml
      - if: failure()
        run: docker compose logs
