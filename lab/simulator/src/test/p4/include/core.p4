// The mapping includes the real core.p4 after it has rewritten the sources.
