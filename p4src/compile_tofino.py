#!/usr/bin/env python3
"""Compiles and assembles Weir's Tofino program with the p4c-barefoot and bfas on PATH.

Usage: compile_tofino.py OUTPUT_FOLDER [tofino1] [tofino2]

The SDE and p4c both install those two programs. Each chip's build goes in a folder of its own,
which is replaced only by a build that has succeeded.
"""

from __future__ import annotations

import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent


class Chip(NamedTuple):
    name: str
    number: int
    target: str
    architecture: str
    stages: int


CHIPS = [Chip("tofino1", 1, "tofino", "tna", 12), Chip("tofino2", 2, "tofino2", "t2na", 20)]
# For each resource: where resources.json lists its use, and how many a stage has.
RESOURCES = [("rams", "srams", 80), ("tcams", "tcams", 24), ("meter_alus", "meters", 4)]
# The compiler cannot tell that @pa_auto_init_metadata has set every variable.
QUIET = ["unused", "uninitialized-use", "uninitialized-out-param"]


class BuildError(Exception):
    pass


def run(chip: Chip, *command: str | Path) -> str:
    done = subprocess.run(
        command, cwd=HERE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    if done.returncode != 0:
        raise BuildError(f"{done.stdout}\n{chip.name}: {command[0]} failed")
    return done.stdout


def compile_into(chip: Chip, folder: Path) -> None:
    run(
        chip,
        *("p4c-barefoot", "--target", chip.target, "--arch", chip.architecture, "-g"),
        f"-D__TARGET_TOFINO__={chip.number}",
        *(f"--Wdisable={warning}" for warning in QUIET),
        *("--bf-rt-schema", folder / "bfrt.json"),
        *("--p4runtime-files", folder / "p4info.txtpb", "--p4runtime-force-std-externs"),
        *("-o", folder, "tofino/main.p4"),
    )
    pipe = folder / "pipe"
    said = run(chip, "bfas", "--target", chip.target.capitalize(), "-o", pipe, pipe / "main.bfa")
    # Some revisions of p4c drop the match from every parser state, and call that a success.
    if "Can't match parser state" in said or not re.search(
        r"^ +match: \[ (half|byte)", (pipe / "main.bfa").read_text(), re.M
    ):
        raise BuildError(
            f"{chip.name}: this compiler has made a parser that matches nothing, so the binary "
            "would forward nothing; see docs/tofino.md"
        )
    sources = sorted([*HERE.glob("tofino/**/*.p4"), *HERE.glob("shared/*.p4")])
    (folder / "sources.sha256").write_text(
        "".join(
            f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(HERE)}\n"
            for path in sources
        )
    )


def usage(chip: Chip, folder: Path) -> list[str]:
    pipe = folder / "pipe"
    last = max(map(int, re.findall(r"^stage (\d+)", (pipe / "main.bfa").read_text(), re.M)))
    stages = json.loads((pipe / "logs/resources.json").read_text())["resources"]["mau"]
    row = [chip.name, f"{last + 1} of {chip.stages}"]
    for kind, units, in_stage in RESOURCES:
        used = sum(len(stage.get(kind, {}).get(units, [])) for stage in stages["mau_stages"])
        row.append(f"{used} of {in_stage * chip.stages}")
    return row


def build(chip: Chip, output: Path) -> list[str]:
    with tempfile.TemporaryDirectory(dir=output) as scratch:
        folder = Path(scratch, chip.name)
        folder.mkdir()
        compile_into(chip, folder)
        row = usage(chip, folder)
        shutil.rmtree(output / chip.name, ignore_errors=True)
        folder.rename(output / chip.name)
    return row


def main() -> None:
    names = sys.argv[2:]
    chips = [chip for chip in CHIPS if chip.name in names or not names]
    if len(sys.argv) < 2 or len(chips) < len(names):
        sys.exit(__doc__)
    for program in ("p4c-barefoot", "bfas"):
        if not shutil.which(program):
            sys.exit(f"{program} is not on PATH; it is in the SDE, and in p4c built for Tofino")
    output = Path(sys.argv[1]).resolve()
    output.mkdir(parents=True, exist_ok=True)
    try:
        with ThreadPoolExecutor() as pool:
            rows = list(pool.map(lambda chip: build(chip, output), chips))
    except BuildError as error:
        sys.exit(str(error))
    for row in [["", "stages", "SRAM", "TCAM", "stateful ALUs"], *rows]:
        print("".join(f"{cell:14}" for cell in row).rstrip())
    print("It compiles and assembles. That does not show that it forwards a packet on hardware.")


if __name__ == "__main__":
    main()
