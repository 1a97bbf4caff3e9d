"""A Mininet switch that `weir serve` can program. docs/bmv2.md shows how to use it."""

from __future__ import annotations

import socket
import subprocess
import tempfile
import time
from collections.abc import Sequence
from typing import Any

from mininet.log import warn
from mininet.node import Node, Switch

CPU_PORT = 255
LOOP_PORT = 254
# Room for a frame at the largest MTU that Weir takes, with its tags and its shim.
LOOP_MTU = 9316
START_SECONDS = 60
OFFLOADS = ("rx", "tx", "sg", "tso", "gso", "gro")


def turn_off_offloads(node: Node, interface: str) -> None:
    """With offloads on, TCP's checksums are never filled in: ping works and TCP hangs."""
    _run(node, "ethtool", "-K", interface, *(word for name in OFFLOADS for word in (name, "off")))


def _run(node: Node, *command: str) -> None:
    out, err, code = node.pexec(list(command))
    if code != 0:
        raise RuntimeError(f"`{' '.join(command)}` failed on {node.name}: {out}{err}")


class WeirSwitch(Switch):  # type: ignore[misc]
    """simple_switch_grpc with no program yet, and with the veth pair of Weir's HTB loop.

    address and device_id are what the switch's entry in Weir's topology must say. By default the
    switch sN is device N at 127.0.0.1:(9558 + N). For the embedded switch, which needs no loop,
    give program=["weir", "switch"] and loop=False. mtu, if given, is set at both ends of the
    switch's links, and must be the topology's too.
    """

    def __init__(
        self,
        name: str,
        address: str | None = None,
        device_id: int | None = None,
        program: Sequence[str] = ("simple_switch_grpc",),
        loop: bool = True,
        loop_stem: str | None = None,
        mtu: int | None = None,
        **params: Any,
    ) -> None:
        super().__init__(name, **params)
        self.device_id = int(self.dpid, 16) if device_id is None else device_id
        self.address = address or f"127.0.0.1:{9558 + self.device_id}"
        self.mtu = mtu
        self.program = list(program)
        self.loop_stem = (loop_stem or name) if loop else None
        self.process: subprocess.Popen[bytes] | None = None

    def start(self, controllers: Any = None) -> None:
        ports = {port: intf.name for port, intf in self.intfs.items() if intf.link}
        for intf in self.intfList():
            if intf.link:
                for end in (intf.link.intf1, intf.link.intf2):
                    turn_off_offloads(end.node, end.name)
                    if self.mtu:
                        _run(end.node, "ip", "link", "set", "dev", end.name, "mtu", str(self.mtu))
                if intf.params.get("bw") and self.loop_stem:
                    warn(
                        f"*** {intf.name} is shaped to {intf.params['bw']} Mbit/s behind P4's back."
                        " Unless Weir's topology gives this link that rate or less, the queue"
                        " forms in the link, and P4 sees a depth of 0.\n"
                    )
        if self.loop_stem:
            ports[LOOP_PORT] = self._make_loop(f"{self.loop_stem}-loop", f"{self.loop_stem}-htb")
        command = [*self.program, "--no-p4", "--device-id", str(self.device_id)]
        for port, name in ports.items():
            command += ["-i", f"{port}@{name}"]
        command += ["--", "--cpu-port", str(CPU_PORT), "--grpc-server-addr", self.address]
        if self._is_listening():
            raise RuntimeError(f"{self.name}: {self.address} is in use; give another address")
        with tempfile.TemporaryFile() as log:
            self.process = self.popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
            deadline = time.monotonic() + START_SECONDS
            while not self._is_listening():
                if self.process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"{self.name} did not start: {log.read().decode()}")
                time.sleep(0.05)

    def stop(self, deleteIntfs: bool = True) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()
        if self.loop_stem:
            self._remove_loop()
        super().stop(deleteIntfs)

    def _make_loop(self, near: str, far: str) -> str:
        self._remove_loop()
        _run(self, "ip", "link", "add", "name", near, "type", "veth", "peer", "name", far)
        for name in (near, far):
            turn_off_offloads(self, name)
            _run(self, "sysctl", "-qe", f"net/ipv6/conf/{name}/disable_ipv6=1")
            _run(self, "ip", "link", "set", "dev", name, "mtu", str(LOOP_MTU), "up")
        return near

    def _remove_loop(self) -> None:
        self.pexec(["ip", "link", "delete", "dev", f"{self.loop_stem}-loop"])

    def _is_listening(self) -> bool:
        host, _, port = self.address.rpartition(":")
        with socket.socket() as probe:
            return probe.connect_ex((host, int(port))) == 0
