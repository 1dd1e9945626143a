"""A family of BDDs over numbered variables, and the operations that involve the variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.bdd.handles import Composition, Diagram, constant, new_variables
from qctl.base.solvers.bdd.operations import Kernel


class Diagrams:
    """The Boolean functions of `variables` variables, which are at first ordered by number.

    Every operation charges `budget`, and stops at its deadline. `Overflow` is raised once more
    than `limit` nodes are found to be in use. With `reordering`, the variables are sifted whenever
    the nodes in use have doubled. Memory is taken as it is needed, and there are no threads.
    """

    def __init__(
        self, variables: int, budget: Budget, limit: int | None = None, reordering: bool = False
    ) -> None:
        self._store, self._budget = Kernel(budget, limit, reordering), budget
        self.true, self.false = constant(self._store, True), constant(self._store, False)
        self.variables: list[Diagram] = []
        for _ in range(variables):
            self.add(1)

    def trust_order(self, patience: int) -> None:
        """Sift only once operations have cost as much, or at `patience` times as many nodes."""
        self._store.patience = patience

    def charge(self, budget: Budget) -> None:
        """Let another budget pay from now on, for diagrams that outlive a question."""
        self._store.budget = self._budget = budget

    def add(self, count: int) -> range:
        """The numbers of new variables, last in the order. Reordering moves them as one block."""
        self._budget.spend(count)  # first, since a caller that is cut short never learns of them
        self.variables += new_variables(self._store, count)
        return range(len(self.variables) - count, len(self.variables))

    def order(self) -> list[int]:
        """The variables, from the first that is tested to the last."""
        return list(self._store.order)

    def reorder(self) -> None:
        """Sift now. Every diagram keeps its meaning."""
        self._store.reorder(None)

    def set_order(self, order: Iterable[int]) -> None:
        """Put all the variables in this order. Every diagram keeps its meaning."""
        wanted = list(order)
        if sorted(wanted) != list(range(len(self.variables))):
            raise ValueError("an order lists each variable once")
        self._store.reorder(wanted)

    def top(self, diagram: Diagram) -> int:
        """The place in the order of the first variable that a diagram tests; -1 for a constant."""
        variable = diagram.node_var()
        return -1 if variable is None else self._store.levels[variable]

    def all(self, diagrams: Iterable[Diagram]) -> Diagram:
        """The conjunction, built by halves so that a long chain is not copied again and again."""
        layer = sorted(diagrams, key=self.top) or [self.true]
        while len(layer) > 1:
            merged = [layer[at] & layer[at + 1] for at in range(0, len(layer) - 1, 2)]
            layer = merged + layer[2 * len(merged) :]
        return layer[0]

    def any(self, diagrams: Iterable[Diagram]) -> Diagram:
        """The disjunction."""
        return ~self.all(~diagram for diagram in diagrams)

    def cube(self, true: Iterable[int], false: Iterable[int] = ()) -> Diagram:
        """The conjunction of some variables and the negations of others. `true` prevails."""
        cube, values = self.true, dict.fromkeys(false, False) | dict.fromkeys(true, True)
        for number in sorted(values, key=self._store.levels.__getitem__, reverse=True):
            cube &= self.variables[number] if values[number] else ~self.variables[number]
        return cube

    def product(self, first: Diagram, second: Diagram, hidden: Diagram) -> Diagram:
        """The conjunction, with the variables of the cube `hidden` quantified existentially."""
        return first.and_exists(second, hidden)

    def composition(self, images: dict[int, Diagram]) -> Callable[[Diagram], Diagram]:
        """The function that replaces variables by diagrams, all at once."""
        return Composition(self._store, images)

    def renaming(self, names: dict[int, int]) -> Callable[[Diagram], Diagram]:
        """The composition with variables. It takes linear time if they keep their order."""
        return self.composition({old: self.variables[new] for old, new in names.items()})

    def support(self, diagram: Diagram) -> list[int]:
        """The variables on which a function depends, by number."""
        return sorted(diagram.support())

    def pick(self, diagram: Diagram) -> set[int]:
        """The true variables of the least satisfying assignment. Needs there to be one."""
        chosen = set()
        while (cofactors := diagram.cofactors()) is not None:
            present, absent = cofactors
            if not absent.satisfiable():
                chosen.add(self._store.order[self.top(diagram)])
            diagram = absent if absent.satisfiable() else present
        assert diagram.valid()
        return chosen

    def count(self, diagram: Diagram, variables: Iterable[int]) -> int:
        """The exact number of satisfying assignments to `variables`, which include the support."""
        counts, stack = {self.true: 1 << len(set(variables)), self.false: 0}, [diagram]
        while stack:
            self._budget.spend()
            cofactors = None if stack[-1] in counts else stack[-1].cofactors()
            if cofactors is None:
                stack.pop()
            elif missing := [part for part in cofactors if part not in counts]:
                stack += missing
            else:  # neither cofactor depends on the variable, so half of each one's models count
                counts[stack.pop()] = (counts[cofactors[0]] + counts[cofactors[1]]) // 2
        return counts[diagram]
