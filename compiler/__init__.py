"""Formulas to automata and back: the automaton, its translations and its passes."""
