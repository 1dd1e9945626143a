"""What stands behind the public `Automaton`: one family for unranked trees, one for ranked."""
