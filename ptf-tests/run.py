#!/usr/bin/env python3
"""Runs the PTF tests against a switch and `weir serve`.

BMv2 and the embedded switch are started in a network namespace of their own. A Tofino is one that
already runs, with two ports cabled to this machine.
"""

from __future__ import annotations

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PORTS = (1, 2, 3, 4, 254)


def make_interfaces() -> None:
    subprocess.run(["ip", "link", "set", "dev", "lo", "up"], check=True)
    subprocess.run(["sysctl", "-qe", "net.ipv6.conf.default.disable_ipv6=1"], check=True)
    for port in PORTS:
        near, far = f"switch{port}", f"test{port}"
        subprocess.run(f"ip link add name {near} type veth peer name {far}".split(), check=True)
        for name in (near, far):
            subprocess.run(
                f"ethtool -K {name} tx off sg off gso off gro off".split(),
                check=True,
                capture_output=True,
            )
            subprocess.run(f"ip link set dev {name} mtu 1600 up".split(), check=True)


def run(switch: list[str], weir: list[str], tests: list[str]) -> int:
    make_interfaces()
    switch += ["--no-p4", "--device-id", "1"]
    ptf = ["ptf", "--test-dir", str(HERE / "tests"), "--pypath", str(HERE / "tests")]
    for port in PORTS:
        switch += ["-i", f"{port}@switch{port}"]
        ptf += ["--interface", f"{port}@test{port}"]
    switch += ["--", "--cpu-port", "255", "--grpc-server-addr", "127.0.0.1:9559"]
    serve = [*weir, "serve", "--topology", str(HERE / "topology.yaml")]
    return test([switch], serve, ptf, tests)


def run_on_cables(serve: list[str], cables: list[tuple[str, str]], tests: list[str]) -> int:
    ptf = ["ptf", "--test-dir", str(HERE / "wire"), "--pypath", str(HERE / "tests")]
    for number, (_, interface) in enumerate(cables, start=1):
        ptf += ["--interface", f"{number}@{interface}"]
    return test([], serve, [*ptf, "--test-params", f"out={cables[1][0]!r}"], tests)


def port_map(text: str) -> list[tuple[str, str]]:
    pairs = [each.strip().partition("=") for each in text.split(",")]
    if len(pairs) != 2 or not all(
        re.fullmatch(r"\d+(/\d)?", port) and interface for port, _, interface in pairs
    ):
        raise argparse.ArgumentTypeError("give h1's port and h2's, as in 1/0=eth1,2/0=eth2")
    return [(port, interface) for port, _, interface in pairs]


def test(switches: list[list[str]], serve: list[str], ptf: list[str], tests: list[str]) -> int:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        programs = [*switches, [*serve, "--data", f"{folder}/data"]]
        started = [subprocess.Popen(each, stdout=log, stderr=log) for each in programs]
        try:
            code = subprocess.call([*ptf, "--qlen", "2000", *tests], cwd=folder)
        finally:
            for process in started:
                process.kill()
                process.wait()
        if code != 0:
            log.seek(0)
            print("The switch and the controller said:", log.read()[-4000:], sep="\n")
        return code


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("switch", choices=["bmv2", "embedded", "tofino"])
    parser.add_argument("--topology", help="for tofino: as wire/topology.yaml")
    parser.add_argument("--port-map", type=port_map, help="for tofino: 1/0=eth1,2/0=eth2")
    parser.add_argument("--tofino-build", default=str(HERE.parent / "p4src/build"))
    parser.add_argument("tests", nargs="*", help="modules or classes, as ptf takes them")
    parser.add_argument("--weir", type=shlex.split, default=[str(HERE.parent / "weir")])
    parser.add_argument("--isolated", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_intermixed_args()
    if [args.topology, args.port_map].count(None) != (0 if args.switch == "tofino" else 2):
        parser.error("tofino, and no other switch, takes --topology and --port-map")
    switch = ["simple_switch_grpc"] if args.switch == "bmv2" else [*args.weir, "switch"]
    if args.isolated:
        return run(switch, args.weir, args.tests)
    lacking = [name for name in ("ptf", "ip", "ethtool", switch[0]) if not shutil.which(name)]
    if os.geteuid() != 0 or lacking:
        parser.exit(1, f"These tests need {', '.join(lacking) or 'root'}.\n")
    # Builds Weir, if it must be, while the network can still be reached.
    subprocess.run([*args.weir, "--version"], check=True)
    if args.switch == "tofino":
        files = ["--topology", args.topology, "--tofino-build", args.tofino_build]
        return run_on_cables([*args.weir, "serve", *files], args.port_map, args.tests)
    os.execvp("unshare", ["unshare", "--net", sys.executable, "-B", *sys.argv, "--isolated"])


if __name__ == "__main__":
    sys.exit(main())
