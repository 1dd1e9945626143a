"""Emptiness and membership for classical automata."""
