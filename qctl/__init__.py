"""Satisfiability and model checking for CTL, CTL*, QCTL, QCTL* and MSO, through tree automata."""
