"""Passes: each takes automata and returns a new one."""
