.PHONY: tofino

## Compiles and assembles for both Tofinos with the compiler on PATH, and prints what they use.
tofino:
	p4src/compile_tofino.py p4src/build
