"""qctl beside other tools, on families generated from their definitions. See docs/benchmarks.md."""
