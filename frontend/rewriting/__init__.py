"""Laws that make a core formula cheaper to compile: above all, fewer and smaller quantifiers."""

from qctl.frontend.rewriting.rewriter import simplify, simplify_path
from qctl.frontend.rewriting.satisfiability import for_satisfiability

__all__ = ["for_satisfiability", "simplify", "simplify_path"]
