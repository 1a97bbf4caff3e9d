import time

from weir_test import WeirTest, eventually, packet, queues


class Bridge(WeirTest):
    """Ingress goes by its depth estimate, which the controller corrects after a dequeue."""

    def runTest(self):
        self.apply(buffer="30KB", queues=queues(1, 1), depth_source="bridge")
        self.assertEqual(self.offer(*[packet(0, size=1500)] * 25), 20)
        self.release(15)
        # Reports are at least 5 ms apart, so the last dequeue must wait in order to cause one.
        time.sleep(0.02)
        self.reading()
        self.release(1)
        # By time alone, at 1,000 bytes a second, the estimate would get here after 24 s.
        eventually(lambda: self.reading()["bridge"]["lag_us"] > 0)
        time.sleep(0.5)
        self.assertEqual(self.each("depth_bytes"), [6000, 0])
        self.assertAlmostEqual(self.each("believed_bytes")[0], 5000, delta=1000)
        self.assertGreaterEqual(self.offer(*[packet(1, size=1500)] * 16), 16)
