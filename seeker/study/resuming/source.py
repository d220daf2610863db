"""Reading the user's code for the fingerprint: what a function uses and changes, and what sets a
module's globals."""

import ast
import dis
import linecache
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType

from seeker.definition.syntax import parse

_MUTATORS = {"append", "add", "extend", "insert", "update", "setdefault", "pop", "clear", "remove"}
_VOLATILE = {
    *("argv", "environ", "getenv", "parse_args", "getpid", "gethostname", "getcwd", "cwd"),
    *("time", "monotonic", "perf_counter", "now", "today", "strftime"),
    *("mkdtemp", "mkstemp", "TemporaryDirectory", "uuid4", "__file__"),
}


@dataclass
class Writes:
    """What some code changes as it runs, by name.

    Attributes:
        variables: Globals and enclosing variables that it rebinds.
        containers: Lists, dicts and the like that it fills.
        members: Owners with an attribute, or a constant key, that it sets. For `self`, the owner
            is the class.
    """

    variables: set[str] = field(default_factory=set)
    containers: set[str] = field(default_factory=set)
    members: set[tuple[str, object]] = field(default_factory=set)

    def update(self, other: "Writes") -> None:
        self.variables |= other.variables
        self.containers |= other.containers
        self.members |= other.members


@dataclass(frozen=True)
class Bytecode:
    """A function's instructions, with those of the functions inside it, and the names in them."""

    text: str
    globals: list[str]
    attributes: list[str]
    imports: list[str]
    writes: Writes


@lru_cache(maxsize=1024)
def read_bytecode(code: CodeType) -> Bytecode:
    steps, writes = [], Writes()
    for part in _nested(code):
        own = [step for step in dis.get_instructions(part) if step.opname != "NOP"]
        steps += own
        _find_writes(part, own, writes)

    def names(*operations: str) -> list[str]:
        return sorted({step.argval for step in steps if step.opname in operations})

    return Bytecode(
        text=repr([(step.opname, _argument(step.argval)) for step in steps]),
        globals=names("LOAD_GLOBAL", "LOAD_NAME"),
        attributes=names("LOAD_ATTR", "LOAD_METHOD"),
        imports=[name for name in names("IMPORT_NAME") if name],
        writes=writes,
    )


class Assignments:
    """The statements of a file, outside its functions and classes, that set each global."""

    def __init__(self, file: str) -> None:
        self._statements = defaultdict[str, list[ast.stmt]](list)
        linecache.checkcache(file)
        try:
            self._collect(parse("".join(linecache.getlines(file))))
        except (SyntaxError, ValueError):
            return

    def text(self, name: str) -> list[str]:
        return [ast.unparse(statement) for statement in self._behind(name)]

    def is_volatile(self, name: str) -> bool:
        """Whether it comes from the clock, the environment or the command line."""
        nodes = (node for statement in self._behind(name) for node in ast.walk(statement))
        return any(getattr(node, "id", getattr(node, "attr", "")) in _VOLATILE for node in nodes)

    def _behind(self, name: str) -> list[ast.stmt]:
        """The statements that set a name, and those that set the names that they use."""
        names, statements = [name], []
        for each in names:
            for statement in self._statements.get(each, ()):
                statements.append(statement)
                used = (node.id for node in ast.walk(statement) if isinstance(node, ast.Name))
                names += [other for other in dict.fromkeys(used) if other not in names]
        return statements

    def _collect(self, parent: ast.AST) -> None:
        for node in ast.iter_child_nodes(parent):
            if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign):
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    for name in ast.walk(target):
                        if isinstance(name, ast.Name):
                            self._statements[name.id].append(node)
            elif not isinstance(node, ast.FunctionDef | ast.ClassDef | ast.expr):
                self._collect(node)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _argument(value: object) -> object:
    if isinstance(value, frozenset):  # Its order differs between processes.
        return sorted(map(repr, value))
    return "code" if isinstance(value, CodeType) else value


def _find_writes(code: CodeType, steps: list[dis.Instruction], writes: Writes) -> None:
    building = code.co_name in ("__init__", "__post_init__")
    own_class = code.co_qualname.rpartition(".")[0].rpartition(".")[2]
    for position, step in enumerate(steps):
        name, operation = step.argval, step.opname
        fills = operation in ("LOAD_ATTR", "LOAD_METHOD") and name in _MUTATORS
        if operation == "STORE_GLOBAL" or (operation == "STORE_DEREF" and name in code.co_freevars):
            writes.variables.add(name)
        elif fills or operation in ("STORE_ATTR", "STORE_SUBSCR"):
            owner, after = _owner(steps, position)
            if owner in ("self", "cls") and owner not in code.co_freevars:
                owner = "" if building else own_class
            if not owner:
                continue
            if operation == "STORE_ATTR":
                writes.members.add((owner, name))
            elif after.opname == "LOAD_CONST" and isinstance(after.argval, str):
                writes.members.add((owner, after.argval))
            elif fills or not building:
                writes.containers.add(owner)


def _owner(steps: list[dis.Instruction], position: int) -> tuple[str, dis.Instruction]:
    """In `a.b[i] = x` or `a.b.append(x)`, the name b, and the step that follows loading it."""
    target = steps[position].positions
    for earlier in range(position - 1, max(-1, position - 200), -1):
        step = steps[earlier]
        if step.opname.startswith("LOAD_") and step.opname != "LOAD_CONST":
            # Python 3.13 loads two locals in one step, which has the position of the first.
            names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
            if len(names) > 1 and earlier == position - 1:
                return names[-1], steps[position]
            # The owner starts where the target does, and ends sooner.
            here = step.positions
            if here and target and here != target and here[::2] == target[::2]:
                return str(names[0]), steps[earlier + 1]
    return "", steps[position]
