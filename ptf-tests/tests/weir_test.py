"""What the tests share: policies by REST, and packets into and out of the queues of port 2."""

import json
import time
import urllib.request

import ptf
from ptf import testutils
from ptf.base_tests import BaseTest
from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import Dot1Q, Ether

IN, OUT, LOOP = 1, 2, 254
NOT_ECT, ECT1, ECT0, CE = range(4)
SHIM_BYTES, SHIM_PORT, SHIM_QUEUE = 18, 15, 16
PATIENCE = 30
SENDER = "02:00:00:00:00:01"


def packet(dscp=0, size=1000, ecn=NOT_ECT, to=2, ipv6=False, pcp=None, sport=7, **ip):
    """A UDP frame of exactly `size` bytes, from h1."""
    frame = Ether(src=SENDER, dst="02:00:00:00:00:fe")
    if pcp is not None:
        frame /= Dot1Q(prio=pcp, vlan=7)
    if ipv6:
        frame /= IPv6(**{"src": "fd00::1", "dst": f"fd00::{to}", "tc": dscp << 2 | ecn, **ip})
    else:
        frame /= IP(**{"src": "10.0.0.1", "dst": f"10.0.0.{to}", "tos": dscp << 2 | ecn, **ip})
    frame /= UDP(sport=sport, dport=7777)
    return frame / bytes(size - len(frame))


def ecn_of(frame):
    return (frame[IP].tos if IP in frame else frame[IPv6].tc) & 3


def queues(*weights):
    """Queue i takes DSCP i."""
    return [{"name": f"q{i}", "dscp": i, "weight": weight} for i, weight in enumerate(weights)]


def api(path, body=None):
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(
        f"http://127.0.0.1:8080/api/v1{path}", data, method="PUT" if data else "GET"
    )
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
        return json.load(response)


def eventually(check):
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            assert check()
            return
        except (AssertionError, OSError):
            if time.monotonic() > deadline:
                raise
            time.sleep(0.02)


class WeirTest(BaseTest):
    def setUp(self):
        super().setUp()
        self.dataplane = ptf.dataplane_instance
        self.dataplane.flush()
        self.held = []
        self.port = testutils.test_param_get("out", OUT)
        eventually(lambda: api("/policy"))
        # Other shares than any test's, so that the test's own policy resets the thresholds.
        self.apply(buffer="999KB", queues=queues(1))
        self.reading()

    def tearDown(self):
        self.release()
        super().tearDown()

    def apply(self, tenants=(), ports=None, **profile):
        """Puts the profile on h2's port."""
        policy = {
            "version": 1,
            "profiles": {"p": profile},
            "bindings": [{"profile": "p", "switches": "s1", "ports": ports or self.port}],
            "tenants": tenants,
        }
        revision = api("/policy", policy)["revision"]
        eventually(lambda: api("/switches/s1")["applied_revision"] >= revision)

    def reading(self):
        return api(f"/switches/s1/ports/{self.port}/queues")

    def each(self, key):
        return [queue[key] for queue in self.reading()["queues"]]

    def receive(self, port):
        result = testutils.dp_poll(self, port_number=port, timeout=PATIENCE)
        self.assertIsInstance(result, self.dataplane.PollSuccess, f"nothing left port {port}")
        return result.packet

    def offer(self, *frames):
        """Sends the frames, holds those that are admitted, and gives how many were."""
        before = len(self.held)
        for first in range(0, len(frames), 20):
            # A last packet, to another port, shows that the switch has dealt with the rest.
            for frame in (*frames[first : first + 20], packet(to=1, size=64)):
                testutils.send_packet(self, IN, bytes(frame))
            while (looped := self.receive(LOOP))[SHIM_PORT] != IN:
                self.held.append(looped)
        return len(self.held) - before

    def release(self, count=None, queue=None):
        """Dequeues held packets in order, of one queue or of all, and gives them as they leave."""
        chosen = [each for each in self.held if queue in (None, each[SHIM_QUEUE])][:count]
        left = []
        for looped in chosen:
            self.held.remove(looped)
            testutils.send_packet(self, LOOP, looped)
            left.append(Ether(self.receive(looped[SHIM_PORT])))
        return left

    def marks(self):
        """Dequeues everything, and says which packets left with CE."""
        return [ecn_of(frame) == CE for frame in self.release()]
