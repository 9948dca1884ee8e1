"""Real servers and real processes on loopback, for the tests of faults and operations and for the benchmarks."""
