"""The layout: layers import only from those beneath, in no circle and by no back door."""

import ast
import os
import sys
from collections import defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = ["base", "frontend", "compiler", "backend", "qctl"]
# These import by name, to keep start-up short: the public names, and the commands.
IMPORT_BY_NAME = {"qctl", "qctl.cli"}
# Besides base, these say what work costs: the primitives of parsing, rewriting and expressions.
WITH_PRICES = {
    "qctl.frontend.parsing.lexer",
    "qctl.frontend.parsing.lalr",
    "qctl.frontend.rewriting.occurrences",
    "qctl.compiler.finite.expressions.elimination",
}


@cache
def modules():
    """The syntax tree of every module, by its installed name."""
    found = {}
    for layer in LAYERS:
        for folder, _, names in os.walk(ROOT / layer):  # which does not follow the links in qctl/
            for path in (Path(folder, name) for name in names if name.endswith(".py")):
                parts = path.relative_to(ROOT).with_suffix("").parts
                name = ".".join(parts if layer == "qctl" else ("qctl", *parts))
                found[name.removesuffix(".__init__")] = ast.parse(path.read_bytes())
    return found


def imports(tree):
    """Each line, dotted name and local name that is imported: also in a function, or for types."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            home = "." * node.level + f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                name = (home + alias.name).removeprefix("cython.cimports.")
                yield node.lineno, name, alias.asname or alias.name.partition(".")[0]


def layer_of(name):
    below = [*name.split("."), ""][1]
    return LAYERS.index(below if below in LAYERS else "qctl")


def faults(module, tree):
    """Imports from above, printing below the last layer, and back doors."""
    ours = set()
    for line, name, local in imports(tree):
        top, *rest = name.split(".")
        if top == "qctl":
            ours.add(local)
            allowed = layer_of(name) <= layer_of(module)
        else:
            allowed = top not in ("", "tests", "benchmarks", *LAYERS) and name != "sys.modules"
        hidden = any(part.startswith("_") and not part.endswith("__") for part in rest)
        is_private = hidden and top not in sys.stdlib_module_names
        by_name = name in ("importlib", "importlib.import_module") and module not in IMPORT_BY_NAME
        if not allowed or is_private or by_name:
            yield f"line {line} imports {name}"
    for node in ast.walk(tree):
        match node:
            case ast.Name("print") if layer_of(module) != layer_of("qctl"):
                yield f"line {node.lineno} prints"
            case ast.Name("__import__") | ast.Attribute(ast.Name("sys"), "modules"):
                yield f"line {node.lineno} reaches a module without importing it"
            case (
                ast.Attribute(owner, _, ast.Store() | ast.Del())
                | ast.Subscript(owner, _, ast.Store() | ast.Del())
                | ast.Call(ast.Name("setattr"), [owner, *_])
            ):
                while isinstance(owner, ast.Attribute):
                    owner = owner.value
                if isinstance(owner, ast.Name) and owner.id in ours:
                    yield f"line {node.lineno} changes {owner.id}, which another module owns"


def prices(tree):
    """The lines that give `spend` a number, a constant or a calculation, and not a plain count."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Attribute(_, "spend"), [amount]):
                is_constant = isinstance(amount, ast.Name) and amount.id.isupper()
                if is_constant or isinstance(amount, ast.Constant | ast.BinOp):
                    yield node.lineno


def cycle(trees):
    """Some modules that import each other in a circle, or None."""
    graph = defaultdict(set)
    for module, tree in trees.items():
        for _, name, _ in imports(tree):
            parts = name.split(".")
            prefixes = (".".join(parts[:end]) for end in range(1, len(parts) + 1))
            if run := [prefix for prefix in prefixes if prefix in trees]:
                # The packages on the way run too, unless the importer is inside them already.
                *packages, target = run
                graph[module] |= {p for p in packages if not f"{module}.".startswith(f"{p}.")}
                graph[module] |= {target} - {module}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_a_layer_uses_only_those_beneath_it_and_by_the_front_door():
    assert {layer_of(name) for name in modules()} == set(range(len(LAYERS)))
    found = [f"{name}: {fault}" for name, tree in modules().items() for fault in faults(name, tree)]
    assert not found, "\n".join(found)


def test_no_modules_import_each_other():
    assert cycle(modules()) is None


def test_only_the_primitives_put_a_price_on_work():
    priced = {name for name, tree in modules().items() if list(prices(tree))}
    assert {name for name in priced if not name.startswith("qctl.base.")} == WITH_PRICES


def test_no_two_public_classes_share_a_name():
    homes = defaultdict(list)
    for module, tree in modules().items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(module)
    assert not {name: found for name, found in homes.items() if len(found) > 1}


@pytest.mark.parametrize(
    "source",
    [
        "from qctl.backend.games import solver",
        "from qctl import backend",
        "def late():\n    import qctl.cli",
        "import qctl",
        "from cython.cimports.qctl.backend import table",
        "from frontend import syntax",
        "from . import pairs",
        "import tests.oracles",
        "print()",
        "from qctl.base.games import _attract",
        "from lark.lark import _LOAD_ALLOWED_OPTIONS",
        "from importlib import import_module",
        "__import__('qctl.cli')",
        "import sys\nsys.modules.get('qctl.cli')",
        "from qctl.frontend import Kripke\nKripke._painter = paint",
        "from qctl.frontend import kripke\nsetattr(kripke.Kripke, 'paint', paint)",
        "from qctl.frontend import HOOKS\nHOOKS['svg'] = paint",
    ],
)
def test_the_check_finds(source):
    assert list(faults("qctl.compiler.example", ast.parse(source)))


@pytest.mark.parametrize(
    "back",
    [
        "from qctl.a import name",
        "from qctl import a",
        "def late():\n    import qctl.a",
        "if TYPE_CHECKING:\n    from qctl.a import Type",
    ],
)
@pytest.mark.parametrize("where", ["qctl.b", "qctl.b.c"])
def test_the_search_finds_a_hidden_cycle(back, where):
    sources = {"qctl": "", "qctl.a": "from qctl.b.c import name", "qctl.b": "", "qctl.b.c": ""}
    assert cycle({name: ast.parse(text) for name, text in sources.items()}) is None
    assert cycle({name: ast.parse(text) for name, text in (sources | {where: back}).items()})
