import ast
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "seeker"
MOST_FILES = 16


def import_circle(package):
    """Modules that import each other in a ring, or None. Late and typing-only imports count."""
    files = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in package.rglob("*.py")
    }
    modules = {name.removesuffix(".__init__") for name in files}
    graph = {}
    for name, path in files.items():
        module = name.removesuffix(".__init__")
        graph[module] = set(imports(name, path, modules)) - {module}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return None


def imports(name, path, modules):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = name.split(".")[: -node.level] if node.level else []
            source = ".".join(filter(None, [*above, node.module]))
            for alias in node.names:
                yield inner if (inner := f"{source}.{alias.name}") in modules else source


def test_no_modules_import_each_other_in_a_circle():
    assert import_circle(PACKAGE) is None


def test_late_relative_and_typing_only_imports_close_a_circle(tmp_path):
    package = tmp_path / "shop"
    package.mkdir()
    (package / "__init__.py").write_text("from shop.a import late")
    (package / "a.py").write_text("def late():\n    from . import b")
    (package / "b.py").write_text("if TYPE_CHECKING:\n    import shop")
    assert set(import_circle(package)) == {"shop", "shop.a", "shop.b"}


def test_no_folder_is_crowded():
    counts = Counter(path.parent.relative_to(PACKAGE.parent) for path in PACKAGE.rglob("*.py"))
    assert {str(folder): count for folder, count in counts.items() if count > MOST_FILES} == {}
