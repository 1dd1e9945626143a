"""Automata to parity games to answers and evidence."""
