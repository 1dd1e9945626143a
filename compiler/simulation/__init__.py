"""The parts of simulation: watching threads, and multiplying out conjunctions."""
