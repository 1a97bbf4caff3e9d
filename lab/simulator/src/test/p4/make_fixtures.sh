#!/bin/sh
# Refreshes what the Tofino tests run on where there is no compiler: the schemas of the builds in
# p4src/build, and the mapped programs. Run it from the repository's root.
set -eu
here=lab/simulator/src/test/p4
resources=lab/simulator/src/test/resources
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
for chip in 1 2; do
  to=$resources/tofino$chip
  mkdir -p "$to"
  cp "p4src/build/tofino$chip/p4info.txtpb" "$to"
  python3 -m json.tool --compact "p4src/build/tofino$chip/bfrt.json" "$to/bfrt.json"
  "$here/map_externs.py" $chip > "$scratch/mapped.p4"
  # The sources rely on every variable beginning as zero, and so it does here.
  P4_FLAGS="--Wdisable" p4src/compile.sh "$scratch/mapped.p4" "$to/mapped"
done
sha256sum p4src/tofino/*.p4 p4src/tofino/*/*.p4 p4src/shared/*.p4 \
  $here/*.p* $here/include/* $resources/tofino?/* \
  > $resources/tofino.sha256
