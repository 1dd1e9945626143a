"""The parts of alternation removal (Laroussinie and Markey, §4.4)."""
