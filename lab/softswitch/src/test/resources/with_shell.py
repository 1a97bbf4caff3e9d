"""Programs features.p4 with p4runtime-shell, for ThirdPartyClientTest: ADDRESS P4INFO JSON."""

import sys

import p4runtime_sh.shell as sh

address, p4info, program = sys.argv[1:]
sh.setup(device_id=1, grpc_addr=address, config=sh.FwdPipeConfig(p4info, program), verbose=False)

prefix = sh.TableEntry("prefixes")(action="send")
prefix.match["hdr.op.key"] = "0xa0/4"
prefix.action["port"] = "3"
prefix.insert()
prefix.action["port"] = "4"
prefix.modify()

odd = sh.TableEntry("ternaries")(action="count_and_send", priority=2)
odd.match["hdr.op.key"] = "1&&&1"
odd.match["std.ingress_port"] = "1..2"
odd.action["port"] = "5"
odd.insert()

group = sh.MulticastGroupEntry(1)
group.add(6, 9)
group.insert()

packets = sh.PacketIn()
sh.PacketOut(b"\xca\xfe", port="7").send()
packet = packets.packet_in_queue.get(timeout=60).packet
print("packet-in", int.from_bytes(packet.metadata[0].value, "big"), packet.payload.hex())

for counter in sh.DirectCounterEntry("hits").read():
    print("counted", counter.packet_count, counter.byte_count)
prefix.delete()
print("entries", *(len(list(sh.TableEntry(name).read())) for name in ("prefixes", "ternaries")))
sh.teardown()
