"""MSO on finite words and finite binary trees, in the syntax that qctl and MONA share.

Both tools get the same text. Its first conjunct allows a node one child, or two, so that qctl's
unordered trees of any arity and MONA's words or binary trees give the same question. Most families
negate a theorem, so that a tool cannot stop at the first model that it meets.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from benchmarks.cases import Case, Family, Group
from benchmarks.families.text import Sentence, every

SHAPES = {
    "word": "(all1 x, y, z: (Edge(x, y) & Edge(x, z)) => y = z)",
    "tree": "(all1 x, y, z, w: (Edge(x, y) & Edge(x, z) & Edge(x, w)) => (y = z | y = w | z = w))",
}


def _root(node: str) -> str:
    return f"~(ex1 up: Edge(up, {node}))"


def _leaf(node: str) -> str:
    return f"~(ex1 down: Edge({node}, down))"


def _walk(start: str, steps: int, goal: Callable[[str], str], *, up: bool = False) -> str:
    """Some node that is `steps` edges below `start`, or above it, satisfies `goal`."""
    nodes = [start, *(f"{start}_{step}" for step in range(steps))]
    text = goal(nodes[-1])
    for here, there in reversed(list(pairwise(nodes))):
        edge = f"Edge({there}, {here})" if up else f"Edge({here}, {there})"
        text = f"(ex1 {there}: {edge} & {text})"
    return text


def from_end(n: int) -> Sentence:
    """Some a is n steps above a leaf, yet no leaf has an a n steps above it."""
    some = f"ex1 x: P_a(x) & {_walk('x', n, _leaf)}"
    none = f"all1 y: {_leaf('y')} => ~{_walk('y', n, 'P_a({})'.format, up=True)}"
    return every([some, none]), False


def from_start(n: int) -> Sentence:
    """The mirror image: some a is n steps below the root, yet the root has none there."""
    some = f"ex1 x: P_a(x) & {_walk('x', n, _root, up=True)}"
    none = f"all1 y: {_root('y')} => ~{_walk('y', n, 'P_a({})'.format)}"
    return every([some, none]), False


def alternation(n: int) -> Sentence:
    """n alternating node quantifiers over a; every a is a b; yet the same fails of b."""

    def nested(letter: str) -> str:
        text = f"P_{letter}(x{n})"
        for i in range(n, 0, -1):
            guard = f"x{i - 1} < x{i} & P_c{i}(x{i})"
            text = f"(ex1 x{i}: {guard} & {text})" if i % 2 else f"(all1 x{i}: ({guard}) => {text})"
        return text

    return every(["all1 x: P_a(x) => P_b(x)", f"ex1 x0: {nested('a')} & ~{nested('b')}"]), False


def set_alternation(n: int) -> Sentence:
    """Under n alternating set quantifiers each set is the children of the last, which is the same
    as going n steps down at once; the sentence denies it.
    """
    above = _walk("z", n, "{} in X0".format, up=True)
    text = f"(all1 z: z in X{n} <=> {above})"
    for i in range(n, 0, -1):
        shift = f"(all1 y: y in X{i} <=> (ex1 x: Edge(x, y) & x in X{i - 1}))"
        text = f"(ex2 X{i}: {shift} & {text})" if i % 2 else f"(all2 X{i}: {shift} => {text})"
    return f"~(all2 X0: {text})", False


def counter(n: int) -> Sentence:
    """Every branch counts in n bits from 0 to 2^n - 1, so every model is that deep."""
    bits = [f"P_b{i}" for i in range(n)]
    parts = [
        f"all1 x: {_root('x')} => {every(f'~{bit}(x)' for bit in bits)}",
        f"all1 x: {_leaf('x')} => {every(f'{bit}(x)' for bit in bits)}",
    ]
    for i, bit in enumerate(bits):
        carry = every(f"{lower}(x)" for lower in bits[:i])
        parts.append(f"all1 x, y: Edge(x, y) => ({bit}(y) <=> ~({bit}(x) <=> {carry}))")
    return every(parts), True


def adder(n: int) -> Sentence:
    """n numbers, least bit first, have different sums from the left and from the right."""

    def plus(a: str, b: str, total: str) -> str:
        a, b, total, carry = (f"x in {name}" for name in (a, b, total, "C"))
        majority = f"(({a} & {b}) | ({a} & {carry}) | ({b} & {carry}))"
        rules = [
            f"all1 x: {_root('x')} => ~({carry})",
            f"all1 x: {total} <=> ({a} <=> ({b} <=> {carry}))",
            f"all1 x, y: Edge(x, y) => (y in C <=> {majority})",
        ]
        return f"(ex2 C: {every(rules)})"

    def summed(numbers: list[str], total: str) -> str:
        sums = [numbers[0], *(f"{total}{i}" for i in range(1, n - 1)), total]
        text = plus(sums[0], numbers[1], sums[1])
        for i in range(2, n):
            text = f"(ex2 {sums[i - 1]}: {text} & {plus(sums[i - 1], numbers[i], sums[i])})"
        return text

    numbers = [f"N{i}" for i in range(n)]
    both = f"{summed(numbers, 'L')} & {summed(numbers[::-1], 'R')}"
    return f"ex2 {', '.join(numbers)}, L, R: {both} & ~(L sub R & R sub L)", False


def divisibility(n: int) -> Sentence:
    """The length of each branch is a multiple of n and of n + 1, but not always of n(n + 1)."""

    def divides(modulus: int) -> str:
        width = (modulus - 1).bit_length()
        last = every(f"{'' if (modulus - 1) >> i & 1 else '~'}(x in B{i})" for i in range(width))
        rules = [
            f"all1 x: {_root('x')} => {every(f'~(x in B{i})' for i in range(width))}",
            f"all1 x: {_leaf('x')} => {last}",
        ]
        for i in range(width):
            carry = every(f"x in B{lower}" for lower in range(i))
            step = f"~{last} & ~(x in B{i} <=> {carry})"
            rules.append(f"all1 x, y: Edge(x, y) => (y in B{i} <=> ({step}))")
        return f"(ex2 {', '.join(f'B{i}' for i in range(width))}: {every(rules)})"

    return f"{divides(n)} & {divides(n + 1)} & ~{divides(n * (n + 1))}", False


def horn(n: int) -> Sentence:
    """No set Y is closed under a chain of n Horn rules on sets; but the set of all nodes is."""
    sets = [f"X{i}" for i in range(n + 1)]
    rules = every(
        f"({a} sub Y & {a} sub {b} & ~({b} sub {a})) => {b} sub Y" for a, b in pairwise(sets)
    )
    return f"~(ex2 Y: all2 {', '.join(sets)}: {rules})", False


def chain(n: int) -> Sentence:
    """n nodes, each an ancestor of the next, of which the first is no ancestor of the last."""
    nodes = [f"x{i}" for i in range(n)]
    steps = every(f"{a} < {b}" for a, b in pairwise(nodes))
    return f"ex1 {', '.join(nodes)}: {steps} & ~(x0 < {nodes[-1]})", False


def _case(define: Callable[[int], Sentence], shape: str, size: int) -> Case:
    text, satisfiable = define(size)
    options = {"logic": "mso", "trees": "finite"}
    return Case("sat", f"{SHAPES[shape]} & ({text})", satisfiable, options)


def _family(shape: str, define: Callable[[int], Sentence], *sizes: int) -> Family:
    name = f"{shape}-{define.__name__.replace('_', '-')}"
    return Family(name, partial(_case, define, shape), sizes, [f"mona-{shape}"])


GROUP = Group(
    "mso",
    "MSO on finite words and binary trees",
    "qctl: from the text to the answer, without start-up. MONA: its whole process.",
    [
        _family("word", from_end, 4, 8, 13),
        _family("word", from_start, 4, 16, 80),
        _family("word", alternation, 3, 12, 80),
        _family("word", set_alternation, 3, 7, 12),
        _family("word", counter, 3, 6, 9),
        _family("word", adder, 3, 10, 50),
        _family("word", divisibility, 3, 8, 18),
        _family("word", horn, 3, 6, 10),
        _family("word", chain, 4, 9, 14),
        _family("tree", from_end, 3, 6, 9),
        _family("tree", from_start, 3, 5, 8),
        _family("tree", alternation, 3, 10, 30),
        _family("tree", set_alternation, 2, 3, 5),
        _family("tree", counter, 3, 5, 7),
        _family("tree", divisibility, 2, 4, 8),
        _family("tree", horn, 2, 4, 6),
        _family("tree", chain, 3, 6, 9),
    ],
)
