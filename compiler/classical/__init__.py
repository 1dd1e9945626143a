"""Classical automata to the core type and back, and the operations that keep their form."""
