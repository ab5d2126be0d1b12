"""Finds, in the core's source, every state that a unit can enter."""

import ast
from importlib import import_module
from pathlib import Path

import controller.core
from controller.core.units.unit import Unit

CORE = Path(controller.core.__file__).parent
ENTERING = {"go", "fail", "stop_for", "found", "use"}  # each takes the cycle, then the state
HOLDERS = {"state", "self.state", "idle", "self.idle", "direction"}  # filled where this search also looks


def unit_states():
    states = set()
    for path in CORE.rglob("*.py"):
        module = ".".join(("controller.core", *path.relative_to(CORE).with_suffix("").parts))
        for top in ast.parse(path.read_text(encoding="utf-8")).body:
            is_unit = isinstance(top, ast.ClassDef) and issubclass(
                vars(import_module(module))[top.name], Unit
            )
            for node in ast.walk(top):
                for value in _entered(node, is_unit):
                    states |= _words(value, path)
    return states


def _entered(node, is_unit):
    """The expressions by which this node sets the state of a unit: its own, or another's."""
    match node:
        case ast.Call(ast.Attribute(owner, method), [_, state, *_]) if method in ENTERING:
            return [state] if is_unit or ast.unparse(owner) != "self" else []
        case ast.Call(ast.Attribute(_, "__init__"), args) if is_unit:
            return [arg for arg in args if _is_literal(arg)][:1]
        case ast.FunctionDef("__init__", arguments) if is_unit:
            return [default for default in arguments.defaults if _is_literal(default)][:1]
        case ast.Assign([target], value) if is_unit and ast.unparse(target) in HOLDERS - {"idle"}:
            return [value]
    return []


def _is_literal(node):
    return isinstance(node, ast.IfExp) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def _words(node, path):
    match node:
        case ast.Constant(str(word)):
            return {word}
        case ast.IfExp(_, one, other):
            return _words(one, path) | _words(other, path)
        case ast.Starred(first) | ast.Tuple([first, *_]):
            return _words(first, path)
    assert ast.unparse(node) in HOLDERS, f"{path}:{node.lineno}: write the state as a literal string"
    return set()
