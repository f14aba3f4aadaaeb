"""The places in the core's arithmetic where one operator can be swapped, and how to swap one in a running process."""

import ast
import gc
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType

CORE = Path(__file__).resolve().parents[1] / "weibull_core"
FOLDERS = ("fitting", "preparation", "climate", "energy", "certainty", "study")
_PAIRS = ((ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.Lt, ast.Gt), (ast.LtE, ast.GtE))
_OPPOSITES: dict[type, type] = {**dict(_PAIRS), **{second: first for first, second in _PAIRS}}
_SEQUENCES = (ast.List, ast.Tuple, ast.JoinedStr, ast.ListComp)


@dataclass(frozen=True)
class Swap:
    path: Path
    number: int  # among those of the file
    line: int
    text: str  # of the expression, as swapped

    def __str__(self) -> str:
        return f"{self.path.relative_to(CORE)}:{self.line}: {self.text}"

    def apply(self) -> None:
        """Give the loaded functions of the file their swapped code."""
        tree = ast.parse(self.path.read_text(encoding="utf-8"))
        _turn(*_places(tree)[self.number])
        swapped: dict[tuple[str, int], list[CodeType]] = {}
        for code in _nested(compile(tree, str(self.path), "exec")):
            swapped.setdefault((code.co_qualname, code.co_firstlineno), []).append(code)
        for function in gc.get_objects():
            if type(function) is FunctionType and function.__code__.co_filename == str(self.path):
                matches = swapped.get((function.__code__.co_qualname, function.__code__.co_firstlineno), [])
                if len(matches) == 1:
                    function.__code__ = matches[0]


def all_swaps() -> Iterator[Swap]:
    for path in sorted(path for folder in FOLDERS for path in (CORE / folder).glob("*.py")):
        for number, (node, position) in enumerate(_places(ast.parse(path.read_text(encoding="utf-8")))):
            _turn(node, position)
            yield Swap(path, number, node.lineno, ast.unparse(node))
            _turn(node, position)


Operation = ast.BinOp | ast.AugAssign | ast.Compare


def _places(tree: ast.Module) -> list[tuple[Operation, int]]:
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda))
    places: list[tuple[Operation, int]] = []
    for node in dict.fromkeys(node for function in functions for node in ast.walk(function)):
        if isinstance(node, ast.Compare):
            places += [(node, position) for position, op in enumerate(node.ops) if type(op) in _OPPOSITES]
        elif isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in _OPPOSITES and _is_arithmetic(node):
            places.append((node, 0))
    return places


def _is_arithmetic(node: ast.AST) -> bool:
    """Texts and lists cannot be subtracted, so any test that ran such a swap would catch it."""
    if isinstance(node, ast.BinOp):
        return _is_arithmetic(node.left) and _is_arithmetic(node.right)
    if isinstance(node, ast.AugAssign):
        return _is_arithmetic(node.value)
    return not isinstance(node, _SEQUENCES) and not isinstance(getattr(node, "value", None), str)


def _turn(node: Operation, position: int) -> None:
    if isinstance(node, ast.Compare):
        node.ops[position] = _OPPOSITES[type(node.ops[position])]()
    else:
        node.op = _OPPOSITES[type(node.op)]()


def _nested(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from _nested(inner)
