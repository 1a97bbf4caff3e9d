/** Random mixes of tenants, and the tables of {@code docs/results.md}. All run in virtual time. */
package dev.weir.bench.results;
