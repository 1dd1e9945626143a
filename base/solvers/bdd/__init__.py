"""Binary decision diagrams. The rest of qctl uses them through these three names alone.

The kernel is our own, since model checking needs sifting and `timeout` must stop one operation.
OxiDD 0.13 does neither: moving one variable through an order of 200 took it 1 s, where CUDD sifted
them all in 0.04 s. dd 0.6 offers CUDD without a deadline, and has wheels for Linux on x86-64 only.
"""

from qctl.base.solvers.bdd.diagrams import Diagrams
from qctl.base.solvers.bdd.handles import Diagram
from qctl.base.solvers.bdd.store import Overflow

__all__ = ["Diagram", "Diagrams", "Overflow"]
