"""Programs features.p4 with finsy, for ThirdPartyClientTest: ADDRESS P4INFO JSON."""

import asyncio
import sys
from pathlib import Path

import finsy as fy


def prefix(port: int) -> fy.P4TableEntry:
    return fy.P4TableEntry(
        "prefixes", match=fy.Match(key="0xa0/4"), action=fy.Action("send", port=port)
    )


async def main(address: str, p4info: str, program: str) -> None:
    options = fy.SwitchOptions(p4info=Path(p4info), p4blob=Path(program), device_id=1)
    async with fy.Switch("s1", address, options) as switch:
        odd = fy.P4TableEntry(
            "ternaries",
            match=fy.Match(key="1/&1", ingress_port=(1, 2)),
            action=fy.Action("count_and_send", port=5),
            priority=2,
        )
        await switch.insert([prefix(3), odd, fy.P4MulticastGroupEntry(1, replicas=[(6, 9)])])
        await switch.modify([prefix(4)])

        packets = switch.read_packets()
        await switch.write([fy.P4PacketOut(b"\xca\xfe", port=7, padding=0)])
        async for packet in packets:
            print("packet-in", packet["port"], packet.payload.hex())
            break

        async for counter in switch.read(fy.P4DirectCounterEntry("hits")):
            print("counted", counter.packet_count, counter.byte_count)
        await switch.delete([prefix(4)])
        prefixes = [entry async for entry in switch.read(fy.P4TableEntry("prefixes"))]
        ternaries = [entry async for entry in switch.read(fy.P4TableEntry("ternaries"))]
        print("entries", len(prefixes), len(ternaries))


asyncio.run(asyncio.wait_for(main(*sys.argv[1:]), 60))
