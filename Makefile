MVN ?= mvn -B
P4_SOURCES := $(sort $(wildcard p4src/bmv2/*.p4 p4src/bmv2/*/*.p4 p4src/shared/*.p4))
FIXTURES := lab/softswitch/src/test/resources
LAB := java -XX:+UseSerialGC -Xmn256m -Dorg.slf4j.simpleLogger.defaultLogLevel=warn -cp 'lab/bench/target/classes:cli/target/lib/*'

.PHONY: test conformance mixes results faults soak bench dist fuzz lint format p4 p4-fixtures tofino tofino-fixtures clean

## Runs every test. Those that need p4c or BMv2 skip, saying so, when these are not on PATH.
test:
	@rm -rf */target/surefire-reports */*/target/surefire-reports
	$(MVN) test
	@.ci/skipped

## Runs the STF tests of the folder STF on the embedded switch, with the p4c on PATH.
conformance:
	@test -d "$(STF)" || { echo "name a folder of X.p4 and X.stf: make conformance STF=folder"; exit 1; }
	@command -v p4c-bm2-ss > /dev/null || { echo "p4c-bm2-ss is not on PATH"; exit 1; }
	$(MVN) -q test -pl lab/softswitch -am -Dtest=ConformanceTest -Dsurefire.failIfNoSpecifiedTests=false -Dweir.stf="$$(cd "$(STF)" && pwd)"

## Runs COUNT random mixes of tenants, of the seed SEED, under the scheme ADMISSION.
COUNT ?= 200
ADMISSION ?= dynaq
mixes:
	./weir --version
	$(MVN) -q compile -pl lab/bench -am
	$(LAB) dev.weir.bench.results.Mixes '$(COUNT)' '$(SEED)' '$(ADMISSION)' lab/bench/target/mixes

## Makes the virtual-time figures of docs/results.md again: all but the full fabrics, or those that ONLY names.
results:
	./weir --version
	$(MVN) -q compile -pl lab/bench -am
	$(LAB) dev.weir.bench.results.ResultsPage docs/results.md $(ONLY)

## Runs RUNS seeded fault runs, from the seed SEED on, on each store or on STORE: memory, sqlite or etcd.
RUNS ?= 1000
SEED ?= 1
faults:
	$(MVN) -q test -pl controller/server -am -Dtest=FaultCampaignTest \
		-DargLine='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC' -Dweir.faults.runs=$(RUNS) -Dweir.faults.seed=$(SEED) -Dweir.faults.store=$(STORE)

## Keeps a controller busy for MINUTES, and fails if its heap, threads or open files grow.
MINUTES ?= 20
soak:
	./weir --version
	$(MVN) -q compile -pl lab/bench -am
	java -XX:+UseSerialGC -Xmx512m -cp 'lab/bench/target/classes:cli/target/lib/*' dev.weir.bench.Soak $(MINUTES)

## Runs the benchmarks, or those that ONLY names, beside whichever peers are installed.
bench:
	./weir --version
	$(MVN) -q compile -pl lab/bench -am
	java -XX:+UseParallelGC -Xms3g -Xmn2g -cp 'lab/bench/target/classes:cli/target/lib/*' dev.weir.bench.Benchmarks $(ONLY)

## Packs dist/weir-VERSION.tar.gz, which needs only a JRE, and unpacks it in dist/weir.
dist:
	rm -rf dist
	$(MVN) -q -Pdist package -pl cli -am -Dmaven.test.skip=true
	mkdir dist/weir
	tar -xpzf dist/weir-*.tar.gz -C dist/weir --strip-components 1
	@ls dist/*.tar.gz

## Fuzzes each parser, or the one that ONLY names, for TIME. A finding is kept as a test input.
fuzz:
	JAZZER_FUZZ=1 $(MVN) test -pl lab/fuzz -am -Dtest='$(or $(ONLY),*)FuzzTest' -Dsurefire.failIfNoSpecifiedTests=false -DreuseForks=false -Djazzer.max_duration=$(or $(TIME),1m)

lint:
	ruff check
	ruff format --check
	mypy
	$(MVN) -Plint clean test -Dtest=ReleasedSurfaceTest -Dsurefire.failIfNoSpecifiedTests=false

format:
	ruff format
	$(MVN) -q spotless:apply

## Compiles the v1model program with the p4c on PATH.
p4:
	p4src/compile.sh p4src/bmv2/main.p4 p4src/compiled/weir
	p4c-bm2-ss --version 2>&1 | grep -o 'Version [0-9.]*' > p4src/compiled/compiler.txt
	cd p4src && sha256sum $(P4_SOURCES:p4src/%=%) compiled/weir.* > compiled/sources.sha256

## Compiles the programs that the embedded switch is tested with.
p4-fixtures:
	for source in $(FIXTURES)/*.p4; do p4src/compile.sh $$source $${source%.p4} || exit 1; done

## Compiles and assembles for both Tofinos with the compiler on PATH, and prints what they use.
tofino:
	p4src/compile_tofino.py p4src/build

## Refreshes the schemas and the mapped programs that the Tofino tests use.
tofino-fixtures: tofino
	lab/simulator/src/test/p4/make_fixtures.sh

clean:
	rm -rf dist
	$(MVN) -q clean
