"""Small wrong changes to the actuarial packages' formulas, applied as a module is imported and never on disk."""

import ast
import builtins
import copy
import hashlib
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

ROOT = Path(__file__).parents[1]
PACKAGES = ("market", "reserves", "life", "pensions", "capital", "solvency", "projection")
_OPERATORS: dict[type, type] = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
_OPERATORS |= {ast.Pow: ast.Mult, ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.GtE: ast.Lt}
_OPPOSITES = {"min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum"}
_NOT_NUMBERS = (ast.JoinedStr, ast.List, ast.ListComp, ast.Tuple, ast.Set, ast.SetComp)


@dataclass(frozen=True)
class Mutant:
    """`place` is the node's in `ast.walk`. `name` survives edits elsewhere in its file, and so does the sample."""

    name: str
    path: str
    line: int
    place: int
    before: str
    after: str
    traceable: bool


def changes(node: ast.AST) -> Iterator[ast.AST]:
    """The wrong forms of one node: another operator, a constant one higher, the other bound, no sign."""

    def but(**fields: Any) -> ast.AST:
        changed = copy.copy(node)
        changed.__dict__.update(fields)
        return changed

    if isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in _OPERATORS:
        sides = {name: getattr(node, name) for name in ("left", "right", "value") if hasattr(node, name)}
        constants = {name: side.value for name, side in sides.items() if isinstance(side, ast.Constant)}
        if any(isinstance(x, (*_NOT_NUMBERS, str)) for x in (*sides.values(), *constants.values())):
            return
        yield but(op=_OPERATORS[type(node.op)]())
        for name, value in constants.items():
            if isinstance(value, int | float):
                yield but(**{name: ast.Constant(value + 1)})
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in _OPERATORS:
        yield but(ops=[_OPERATORS[type(node.ops[0])](), *node.ops[1:]])
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        if not isinstance(node.operand, ast.Constant):
            yield node.operand
    elif isinstance(node, ast.Call) and isinstance(called := node.func, ast.Attribute | ast.Name):
        if isinstance(called, ast.Attribute) and called.attr in _OPPOSITES:
            yield but(func=ast.Attribute(called.value, _OPPOSITES[called.attr], ast.Load()))
        elif isinstance(called, ast.Name) and called.id in _OPPOSITES and len(node.args) == 2:
            yield node.args[0]  # the floor or cap is lost, as the opposite may not have been imported


def mutants_of(source: str, path: str) -> Iterator[Mutant]:
    tree, seen = ast.parse(source), Counter[str]()
    functions = [one for one in ast.walk(tree) if isinstance(one, ast.FunctionDef)]
    # What runs on import, or is compiled by Numba, cannot tell which test reached it.
    inside = {id(node) for one in functions for part in one.body for node in ast.walk(part)}
    for place, node in enumerate(ast.walk(tree)):
        for changed in changes(node):
            before, after = ast.unparse(node), ast.unparse(changed)
            seen[text := f"{path} {before} {after}"] += 1
            name = hashlib.sha256(f"{text} {seen[text]}".encode()).hexdigest()[:10]
            traceable = id(node) in inside and "import numba" not in source
            yield Mutant(name, path, getattr(node, "lineno", 0), place, before, after, traceable)


def sample(size: int, seed: int) -> list[Mutant]:
    """Any first few of them are a random sample too."""
    paths = [path for package in PACKAGES for path in (ROOT / "cauce" / package).rglob("*.py")]
    found = [
        m for path in paths for m in mutants_of(path.read_text("utf-8"), path.relative_to(ROOT).as_posix())
    ]
    return sorted(found, key=lambda one: hashlib.sha256(f"{seed} {one.name}".encode()).digest())[:size]


def rewritten(source: str, mutants: Sequence[Mutant], *, trace: bool) -> ast.AST:
    """With the mutants applied; or, to `trace` them, with a call to `reached` before each."""
    tree = ast.parse(source)
    nodes = list(ast.walk(tree))
    wanted = {id(nodes[one.place]): [m for m in mutants if m.place == one.place] for one in mutants}

    class Rewriter(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> Any:
            self.generic_visit(node)
            if not (here := wanted.get(id(node))):
                return node
            if not trace:
                return next(one for one in changes(node) if ast.unparse(one) == here[0].after)
            call = ast.Call(ast.Name("__reached__", ast.Load()), [ast.Constant(m.name) for m in here], [])
            if isinstance(node, ast.expr):
                return ast.BoolOp(ast.Or(), [call, node])
            return [ast.Expr(call), node]

    Rewriter().visit(tree)
    return ast.fix_missing_locations(tree)


def install(mutants: Sequence[Mutant], reached: Callable[..., None] | None = None) -> None:
    """For the modules imported from now on. With `reached`, nothing is mutated, and it is told the names passed."""
    builtins.__dict__["__reached__"] = reached
    by_file = {str(ROOT / one.path): [m for m in mutants if m.path == one.path] for one in mutants}

    class Loader(SourceFileLoader):
        def get_code(self, fullname: str) -> CodeType:
            tree: Any = rewritten(Path(self.path).read_text("utf-8"), by_file[self.path], trace=bool(reached))
            code: CodeType = compile(tree, self.path, "exec", dont_inherit=True)
            return code

    class Finder:
        def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
            spec = PathFinder.find_spec(name, path) if name.startswith("cauce.") else None
            if spec and spec.origin in by_file:
                spec.loader = Loader(name, spec.origin)
            return spec

    sys.meta_path.insert(0, Finder())
