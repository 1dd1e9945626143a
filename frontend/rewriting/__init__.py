"""Laws that make a core formula cheaper to compile: above all, fewer and smaller quantifiers.

Each law is an equivalence at every node of a tree, and its docstring has its side conditions. A law
for `exists` serves `forall` by negation. In reading order:

- `shapes`, `occurrences`, `skeleton` and `blocks` take formulas apart;
- `boolean` and `temporal` have the laws without quantifiers;
- `scopes` moves a quantifier inward, and `elimination`, `counting` and `chosen` remove it;
- `rewriter` applies all of these until none is left;
- `satisfiability` drops an outer `exists`, which keeps only satisfiability;
- `located`, `positions` and `locality` turn MSO's quantifiers over nodes into temporal operators.
"""

from qctl.frontend.rewriting.rewriter import simplify, simplify_path
from qctl.frontend.rewriting.satisfiability import for_satisfiability

__all__ = ["for_satisfiability", "simplify", "simplify_path"]
