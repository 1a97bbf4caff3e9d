"""Builds the network of `weir run --target mininet` from plan.json in the folder given.

Writes ready.json there, and shows Mininet's prompt if a file named prompt appears.
"""

from __future__ import annotations

import json
import os
import signal
import sys
import time
from pathlib import Path
from typing import Any

from mininet.cli import CLI
from mininet.log import setLogLevel
from mininet.net import Mininet

from weir_mininet import WeirSwitch


def build(net: Mininet, plan: dict[str, Any]) -> None:
    for name in plan["hosts"]:
        net.addHost(name, ip=None)
    for number, switch in enumerate(plan["switches"], start=1):
        net.addSwitch(
            switch["name"],
            dpid=f"{number:x}",
            address=switch["address"],
            device_id=switch["device_id"],
            program=plan["program"],
            loop=plan["loop"],
            loop_stem=switch["stem"],
            mtu=plan["mtu"],
        )
    for a, b in plan["links"]:
        net.addLink(
            a["node"],
            b["node"],
            port1=a["port"],
            port2=b["port"],
            intfName1=a["interface"],
            intfName2=b["interface"],
        )
    net.start()


def main(folder: Path) -> None:
    # Ctrl-C is Weir's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = os.getppid()
    setLogLevel("output")
    # Mininet's own set-up raises the whole machine's sysctls for good, which a run does not need.
    Mininet.inited = True
    net = Mininet(switch=WeirSwitch, controller=None, build=False)
    net.built = True
    try:
        build(net, json.loads((folder / "plan.json").read_text()))
        ready = {
            "nodes": {node.name: node.pid for node in net.hosts + net.switches},
            "switches": [switch.process.pid for switch in net.switches],
        }
        (folder / "ready.part").write_text(json.dumps(ready))
        (folder / "ready.part").rename(folder / "ready.json")
        while os.getppid() == parent:
            if (folder / "prompt").exists():
                for host in net.hosts:
                    host.defaultIntf().updateAddr()
                CLI(net)
                break
            time.sleep(0.1)
    finally:
        net.stop()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
