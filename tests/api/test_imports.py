"""Imports run one way, and private names stay in their package. Lazy and TYPE_CHECKING imports count too."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import fiberfe

# From the bottom up. A part of the package may import itself and the parts of earlier rows.
LAYERS = [
    "_version _blas _heap _kernel_cache _lanes errors",
    "_jit",
    "sections",
    "materials design",
    "elements model",
    "structure",
    "loads",
    "checked_model",
    "analysis",
    "checks evidence",
    "towers runner",
    "checking",
    "io",
    "report",
    "studies one_section",
    "station",
    "sizing",
    "commands",
    "cli",
    "__main__ __init__",
]
LEVEL = {part: level for level, row in enumerate(LAYERS) for part in row.split()}
OF_NAMED_TUPLES = ("_asdict", "_fields", "_make", "_replace")


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in OF_NAMED_TUPLES


class Source:
    """The modules of a folder, by dotted names such as `fiberfe.io.text` and `fiberfe.io.__init__`."""

    def __init__(self, root):
        names = {".".join(path.relative_to(root.parent).with_suffix("").parts): path for path in root.rglob("*.py")}
        self.nodes = {name: list(ast.walk(ast.parse(path.read_bytes()))) for name, path in sorted(names.items())}
        self.imports = [(user, *found) for user in self.nodes for found in self._imports_of(user)]

    def _module(self, name):
        return next((each for each in (name, f"{name}.__init__") if each in self.nodes), None)

    def _imports_of(self, user):
        """Each of the folder's modules that is imported, with the name that is taken from it."""
        for node in self.nodes[user]:
            if isinstance(node, ast.Import):
                yield from ((module, "") for alias in node.names if (module := self._module(alias.name)))
            elif isinstance(node, ast.ImportFrom):
                origin = resolve_name("." * node.level + (node.module or ""), user.rpartition(".")[0])
                for alias in node.names:
                    if module := self._module(f"{origin}.{alias.name}"):
                        yield module, ""
                    elif module := self._module(origin):
                        yield module, alias.name

    def circle(self):
        order = TopologicalSorter()
        for user, module, _ in self.imports:
            order.add(user, module)
        try:
            order.prepare()
        except CycleError as error:
            return error.args[1]
        return []

    def upward_imports(self):
        parts = {(user, module): (user.split(".")[1], module.split(".")[1]) for user, module, _ in self.imports}
        return [pair for pair, (own, other) in parts.items() if own != other and LEVEL[own] <= LEVEL[other]]

    def private_imports(self):
        """A private module belongs to all that lies in its folder, and a private name to its own package."""
        for user, module, name in self.imports:
            steps = module.split(".")
            hidden = any(is_private(step) and user.split(".")[:i] != steps[:i] for i, step in enumerate(steps))
            if hidden or (is_private(name) and package_of(user) != package_of(module)):
                yield f"{user} imports {module} {name}".strip()

    def private_attributes(self):
        """Those that another package defines, and the user's own does not."""
        owners = {}
        for module, nodes in self.nodes.items():
            for name in filter(None, map(defined_by, nodes)):
                owners.setdefault(name, set()).add(package_of(module))
        for user, nodes in self.nodes.items():
            used = {node.attr for node in nodes if isinstance(node, ast.Attribute) and is_private(node.attr)}
            foreign = (name for name in sorted(used & owners.keys()) if package_of(user) not in owners[name])
            yield from (f"{user} uses .{name}" for name in foreign)


def package_of(module):
    return module.split(".")[1] if module.count(".") > 1 else ""


def defined_by(node):
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
            return name
        case ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store()):
            return name


@pytest.fixture(scope="module")
def source():
    return Source(Path(fiberfe.__file__).parent)


def test_no_imports_run_in_a_circle(source):
    assert source.circle() == []


def test_imports_run_down_the_layers(source):
    assert {module.split(".")[1] for module in source.nodes} == set(LEVEL)
    assert source.upward_imports() == []


def test_no_package_uses_the_private_names_of_another(source):
    assert [*source.private_imports(), *source.private_attributes()] == []


def test_the_guard_finds_each_kind_of_fault(tmp_path):
    files = {
        "model/a.py": "def _helper():\n    from ..io import _b\nclass A:\n    _points = 1",
        "io/_b.py": "if TYPE_CHECKING:\n    from top.model.a import _helper\nmodel._points",
    }
    for name, text in files.items():
        (tmp_path / "top" / name).parent.mkdir(parents=True)
        (tmp_path / "top" / name).write_text(text, encoding="utf-8")
    faulty = Source(tmp_path / "top")
    assert set(faulty.circle()) == {"top.model.a", "top.io._b"}
    assert faulty.upward_imports() == [("top.model.a", "top.io._b")]
    assert list(faulty.private_imports()) == ["top.io._b imports top.model.a _helper", "top.model.a imports top.io._b"]
    assert list(faulty.private_attributes()) == ["top.io._b uses ._points"]
