"""Tests that need only two cables, for a switch that schedules its own queues, such as a Tofino."""

from ptf import testutils
from scapy.layers.inet import IP, IPOption_NOP
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import Ether

from weir_test import CE, ECT0, ECT1, IN, NOT_ECT, OUT, WeirTest, ecn_of, eventually, packet, queues

FORMS = ({}, {"ipv6": True}, {"pcp": 3}, {"options": [IPOption_NOP()] * 8})


def carry(test, frame):
    testutils.send_packet(test, IN, bytes(frame))
    return Ether(test.receive(OUT))


class Routing(WeirTest):
    """Only the hop count and its checksum change."""

    def runTest(self):
        for form in FORMS:
            expected = packet(dscp=46, **form)
            if IP in expected:
                expected[IP].ttl -= 1
            else:
                expected[IPv6].hlim -= 1
            self.assertEqual(bytes(carry(self, packet(dscp=46, **form))), bytes(expected))


class Undeliverable(WeirTest):
    def runTest(self):
        for frame in (packet(to=9), packet(ttl=1), packet(ipv6=True, hlim=1)):
            testutils.send_packet(self, IN, bytes(frame))
        self.assertEqual(len(carry(self, packet(size=77))), 77)


class Classification(WeirTest):
    def runTest(self):
        listed = queues(1, 1, 1)
        listed[1]["default"] = True
        listed[2]["pcp"] = 5
        self.apply(buffer="200KB", queues=listed)
        before = self.each("transmit_bytes")
        for frame in (packet(0, 100, pcp=5), packet(9, 200), packet(9, 300, pcp=5)):
            carry(self, frame)
        expected = [earlier + size for earlier, size in zip(before, (100, 200, 300))]
        eventually(lambda: self.each("transmit_bytes") == expected)


class CodePoints(WeirTest):
    """With K below one packet, every ECT packet is marked, if a depth counts the packet itself."""

    def runTest(self):
        marking = {"scheme": "per-queue", "threshold": "1B"}
        self.apply(buffer="200KB", queues=queues(1), marking=marking)
        for form in FORMS:
            left = [carry(self, packet(45, ecn=ecn, **form)) for ecn in (NOT_ECT, ECT0, ECT1, CE)]
            self.assertEqual([ecn_of(frame) for frame in left], [NOT_ECT, CE, CE, CE])
            for header in (frame[IP] for frame in left if IP in frame):
                carried = header.chksum
                del header.chksum
                self.assertEqual(IP(bytes(header)).chksum, carried)


class DeparturesReachIngress(WeirTest):
    """Ten buffers pass, one packet at a time. If ingress heard of no departure, one would."""

    def runTest(self):
        self.apply(buffer="30KB", queues=queues(1, 1), admission="pql")
        dropped = self.each("dropped_pkts")
        for _ in range(300):
            carry(self, packet())
        self.assertEqual(self.each("dropped_pkts"), dropped)


class DynaQLends(WeirTest):
    """A burst into the slow port takes from the idle queue, and loses what the buffer lacks."""

    def runTest(self):
        self.apply(buffer="60KB", queues=queues(1, 1), admission="dynaq")
        dropped = self.each("dropped_pkts")[0]
        testutils.send_packet(self, IN, bytes(packet(size=1500)), count=300)
        eventually(lambda: self.each("dropped_pkts")[0] > dropped)
        self.assertGreater(self.each("drop_threshold_bytes")[0], 40_000)
        eventually(lambda: self.each("depth_bytes")[0] == 0)
