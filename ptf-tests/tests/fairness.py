import time

from ptf import testutils
from scapy.layers.inet import IP
from scapy.layers.l2 import Dot1Q, Ether

from cnm import CN_TAG, CnTag, Notification
from weir_test import IN, LOOP, SENDER, SHIM_BYTES, SHIM_PORT, WeirTest, eventually, packet, queues

TENANTS = [
    {"name": "heavy", "vlan": 7, "weight": 1},
    {"name": "light", "source": "10.0.0.0/30", "weight": 1},
]


class DynamicThreshold(WeirTest):
    def runTest(self):
        self.apply(
            buffer="12KB",
            queues=queues(1, 1),
            admission={"scheme": "dynamic-threshold", "alpha": 2},
        )
        self.assertEqual(self.offer(*[packet(0)] * 12), 8)
        self.assertEqual(self.offer(*[packet(1)] * 12), 3)


class Afd(WeirTest):
    """A tenant far above the port's rate loses nearly all, and another is left alone."""

    def runTest(self):
        self.apply(TENANTS, buffer="900KB", queues=queues(1), admission="afd", interval="100ms")
        flood = [packet(pcp=0, src="10.9.9.9", size=1500)] * 20

        def limited():
            time.sleep(0.05)
            return self.offer(*flood) <= 3

        eventually(limited)
        self.assertEqual(self.offer(packet(pcp=0, size=100)), 1)
        self.assertEqual([each["tenant"] for each in self.reading()["tenants"]], ["heavy"])


class Cap(WeirTest):
    """A burst is held to the cap before the controller has heard of it."""

    def runTest(self):
        capped = [{**TENANTS[0], "cap": "8Kbps"}, TENANTS[1]]
        self.apply(capped, buffer="900KB", queues=queues(1), admission="afd", interval="60s")
        # The first frame is the cap's worth for a second and a half.
        self.assertLessEqual(self.offer(*[packet(pcp=0, src="10.9.9.9", size=1500)] * 20), 2)
        self.assertEqual(self.offer(*[packet(pcp=0)] * 20), 20)


class Qcn(WeirTest):
    scheme = "qcn"
    interval = None
    # Far above Qeq, QCN's feedback is at its most.
    feedback = 63

    def runTest(self):
        notification = {"scheme": self.scheme, "equilibrium": "2KB"}
        self.apply(
            buffer="900KB", queues=queues(1), notification=notification, interval=self.interval
        )
        plain = packet(pcp=5, size=1500)
        tagged = plain.copy()
        tagged[Dot1Q].remove_payload()
        tagged[Dot1Q].type = CN_TAG
        tagged = tagged / CnTag(flow=0xBEEF, type=0x0800) / plain[IP]
        # Built once: frames an interval apart would each spend their one clone on a report.
        self.offer(*[bytes(tagged)] * 160)
        messages = []
        while (result := testutils.dp_poll(self, port_number=IN, timeout=0.3)).packet:
            messages.append(result.packet)
        message = Ether(messages[-1])
        body = message[Notification]
        self.assertEqual(
            (message.dst, message[Dot1Q].vlan, message[CnTag].flow), (SENDER, 7, 0xBEEF)
        )
        self.assertEqual((body.version, body.feedback, body.priority), (0, self.feedback, 5))
        self.assertEqual((body.port, body.queue, body.destination), (2, 0, "02:00:00:00:00:fe"))
        self.assertLess(body.offset * 64, -200_000)
        self.assertEqual(bytes(body.payload), (b"\x08\x00" + bytes(plain[IP]))[:64])
        self.assertEqual(body.length, 64)

        # From a host, it is a forgery. The last packet shows that the switch has dealt with it.
        testutils.send_packet(self, IN, messages[-1])
        testutils.send_packet(self, IN, bytes(packet(to=1, size=64)))
        self.assertEqual(Ether(self.receive(LOOP)[SHIM_BYTES:]).type, 0x0800)

        # From downstream, the same message goes back towards the sampled frame's source, unchanged.
        testutils.send_packet(self, 3, messages[-1])
        looped = self.receive(LOOP)
        self.assertEqual((looped[SHIM_PORT], looped[18:]), (IN, messages[-1]))


class AfQcn(Qcn):
    scheme = "af-qcn"
    interval = "1ms"
    # Seven eighths of 63, for a tenant that is alone and so has no excess.
    feedback = 55
