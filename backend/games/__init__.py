"""Parity games: arenas, the solver, its verifier and their files."""
