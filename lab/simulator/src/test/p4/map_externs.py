#!/usr/bin/env python3
"""Rewrites the TNA externs of chip.p4, and of the Tofino sources that it includes, as v1model's.

Usage: map_externs.py 1|2 > mapped.p4

It knows the externs and nothing of Weir. A Register gets a run of cells for each pipe, and the body
of a RegisterAction is copied to where it is executed.
"""

import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
P4SRC = HERE.parents[4] / "p4src"
PIPES = 4

TYPE = r"\w+(?:<\w+>)?"
NAME = r'(?P<name>@name\("[^"]*"\)\s*)?'
REGISTER = re.compile(rf"{NAME}Register<({TYPE}), {TYPE}>\((\w+)\) (\w+);")
ACTION = re.compile(
    rf"RegisterAction<({TYPE}), {TYPE}, ({TYPE})>\((\w+)\) (\w+) = \{{\s*"
    rf"void apply\(inout {TYPE} (\w+)(?:, out {TYPE} (\w+))?\) (\{{.*?\}})\s*\}};",
    re.S,
)
EXECUTE = re.compile(r"(?:([\w.]+) = )?(\w+)\.execute\(([\w.]+)\);")
HASH = re.compile(rf"Hash<({TYPE}) ?>\(HashAlgorithm_t\.(\w+)\) (\w+);")
RANDOM = re.compile(rf"Random<({TYPE})>\(\) (\w+);")
GET = re.compile(r"([\w.]+) = (\(\w+\) )?(\w+)\.get\((?:\{(.*?)\})?\);", re.S)


class Mapper:
    def __init__(self, source):
        self.typedefs = {new: old for old, new in re.findall(rf"typedef ({TYPE}) (\w+);", source)}
        self.structs = {
            name: re.findall(rf"({TYPE}) (\w+);", body)
            for name, body in re.findall(r"struct (\w+) \{(.*?)\}", source, re.S)
        }
        self.sizes = {}
        self.actions = {}
        self.getters = {}

    def parts(self, kind):
        """The type, register suffix and field selector of each word of a cell."""
        fields = self.structs.get(kind)
        return [(t, f"_{f}", f".{f}") for t, f in fields] if fields else [(kind, "", "")]

    def unsigned(self, kind):
        return self.typedefs.get(kind, kind).replace("int<", "bit<")

    def register(self, match):
        annotation, kind, size, name = match.groups()
        self.sizes[name] = size
        return " ".join(
            f"{annotation or ''}register<{self.unsigned(word)}>({PIPES} * {size}) {name}{suffix};"
            for word, suffix, _ in self.parts(kind)
        )

    def action(self, match):
        self.actions[match[4]] = match.groups()
        return ""

    def execute(self, match):
        target, name, index = match.groups()
        kind, result_kind, register, _, value, result, body = self.actions[name]
        reads = writes = ""
        for word, suffix, field in self.parts(kind):
            plain = self.unsigned(word)
            reads += f"{{ {plain} tna_word; {register}{suffix}.read(tna_word, tna_at); "
            reads += f"{value}{field} = ({word}) tna_word; }} "
            writes += f"{register}{suffix}.write(tna_at, ({plain}) {value}{field}); "
        return (
            "{ bit<32> tna_at; tna_pipe.read(tna_at, 0); "
            f"tna_at = tna_at * {self.sizes[register]} + (bit<32>) {index}; "
            f"{result_kind} tna_result = 0; "
            f"{{ {kind} {value}; {result_kind} {result or 'tna_none'} = 0; {reads}{body} {writes}"
            f"tna_result = {result or 'tna_none'}; }} "
            + (f"{target} = tna_result; }}" if target else "}")
        )

    def getter(self, kind, algorithm, name):
        self.getters[name] = (kind, algorithm)
        return ""

    def get(self, match):
        target, cast, name, fields = match.groups()
        kind, algorithm = self.getters[name]
        if algorithm == "IDENTITY":
            return f"{target} = {cast or ''}({kind}) ({fields.replace(',', ' ++')});"
        if algorithm == "RANDOM":
            return f"random({target}, 0, ({kind}) 64w0xffff_ffff_ffff_ffff);"
        function = f"HashAlgorithm.{algorithm.lower()}"
        return f"hash({target}, {function}, 32w0, {{{fields}}}, 32w1 << 16);"

    def block(self, text):
        """One top-level control, within which an extern's name is its own."""
        text = REGISTER.sub(self.register, text)
        text = ACTION.sub(self.action, text)
        text = EXECUTE.sub(self.execute, text)
        text = HASH.sub(lambda m: self.getter(*m.groups()), text)
        text = RANDOM.sub(lambda m: self.getter(m[1], "RANDOM", m[2]), text)
        text = GET.sub(self.get, text)
        text = re.sub(
            rf"Counter<{TYPE}, {TYPE}>\((\w+), CounterType_t\.\w+\)",
            r"counter(\1, CounterType.packets_and_bytes)",
            text,
        )
        # v1model counts the frame alone, which is what the adjustment leaves on the chip.
        return re.sub(r"\.count\(([^,;]+), [^;]*\);", r".count((bit<32>) (\1));", text)


def main():
    source = subprocess.run(
        [
            *("cc", "-E", "-P", "-x", "assembler-with-cpp", "-undef", "-nostdinc"),
            *(f"-D__TARGET_TOFINO__={sys.argv[1]}", f"-I{HERE / 'include'}", f"-I{P4SRC}"),
            HERE / "chip.p4",
        ],
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout
    pipe = "register<bit<32>>(1) tna_pipe;"
    mapper = Mapper(source)
    print(f"#include <core.p4>\n#include <v1model.p4>\n{pipe}")
    for text in re.split(r"^(?=control )", source.replace(pipe, ""), flags=re.M):
        print(mapper.block(text))


if __name__ == "__main__":
    main()
