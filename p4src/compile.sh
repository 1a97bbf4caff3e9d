#!/bin/sh
# Compiles one v1model program with the p4c on PATH: compile.sh SOURCE OUTPUT_PREFIX
# Writes PREFIX.json and PREFIX.p4info.txtpb, without source positions and so without local paths.
set -eu
p4c-bm2-ss --Werror --Wdisable=unused ${P4_FLAGS:-} -I "$(dirname "$0")" -o "$2.json" --p4runtime-files "$2.p4info.txtpb" "$1"
python3 - "$2.json" <<'PYTHON'
import json, os, sys

with open(sys.argv[1]) as file:
    program = json.load(file, object_hook=lambda o: {k: o[k] for k in o if k != "source_info"})
program["program"] = os.path.basename(program["program"])
with open(sys.argv[1], "w") as file:
    json.dump(program, file, separators=(",", ":"))
    file.write("\n")
PYTHON
