"""Let a game's file import the modules beside it, without mixing them with another game's."""

import ast
import contextlib
import importlib
import importlib.util
import logging
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import ClassVar

_PACKAGE = "netmfg_user_game"
"""The game's folder as a package, so that `from . import helper` works too."""


class ImportPath:
    """One game's folder, and the modules that were imported from it.

    Python has one table of modules, and two games may each have a `helper.py`. So only the folder
    of the game that ran last is on `sys.path`, and only its modules are in the table. It comes
    last on the path, so that no stray file in it can replace a library.
    """

    _lock: ClassVar = threading.RLock()
    _current: ClassVar["ImportPath | None"] = None

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        package = ModuleType(_PACKAGE)
        package.__path__ = [str(folder)]
        self._modules = {_PACKAGE: package}
        self._others: set[str] = set()
        self._added = False

    @contextlib.contextmanager
    def active(self) -> Iterator[None]:
        """Run the game's code within this, since a method may import too."""
        with self._lock:
            if ImportPath._current is not self:
                if ImportPath._current:
                    ImportPath._current._leave()
                self._enter()
            # Python would take a cached module for one that is edited within the same second.
            cached, sys.dont_write_bytecode = sys.dont_write_bytecode, True
            try:
                yield
            finally:
                sys.dont_write_bytecode = cached

    def run(self, file: Path) -> ModuleType:
        """Run a file of this folder afresh, and return it as a module."""
        module = ModuleType(f"{_PACKAGE}.{file.stem.replace('.', '_')}")
        module.__file__, module.__package__ = str(file), _PACKAGE
        tree = ast.parse(file.read_bytes(), str(file))
        with self.active():
            sys.modules[module.__name__] = module
            self._warn_of_hidden_modules(tree, file)
            exec(compile(tree, str(file), "exec", dont_inherit=True), vars(module))
        return module

    def files(self) -> list[Path]:
        """Return the source of what has been imported from the folder."""
        with self.active():
            files = (getattr(module, "__file__", None) for module in self._own().values())
            return sorted({Path(file) for file in files if file})

    def _enter(self) -> None:
        self._others = set(sys.modules)
        sys.modules.update({n: m for n, m in self._modules.items() if n not in self._others})
        self._added = str(self._folder) not in sys.path
        if self._added:
            sys.path.append(str(self._folder))
        importlib.invalidate_caches()
        ImportPath._current = self

    def _leave(self) -> None:
        self._modules = self._own()
        for name in self._modules:
            del sys.modules[name]
        if self._added and str(self._folder) in sys.path:
            sys.path.remove(str(self._folder))

    def _own(self) -> dict[str, ModuleType]:
        """A folder that was on the path already holds ordinary modules, which stay imported."""
        new = {name: m for name, m in sys.modules.copy().items() if name not in self._others}
        tops = {_PACKAGE} | {
            name for name, module in new.items() if self._added and self._holds(name, module)
        }
        return {name: module for name, module in new.items() if name.partition(".")[0] in tops}

    def _holds(self, name: str, module: ModuleType) -> bool:
        if "." in name or not (spec := getattr(module, "__spec__", None)):
            return False
        places = spec.submodule_search_locations or [spec.origin or ""]
        return any(Path(place).parent == self._folder for place in places)

    def _warn_of_hidden_modules(self, tree: ast.AST, file: Path) -> None:
        names: set[str] = set()
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                names |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.add(node.module.partition(".")[0])
        for name in sorted(names - {file.stem, "__main__"}):
            beside = self._folder / f"{name}.py"
            spec = importlib.util.find_spec(name) if beside.is_file() else None
            if spec and Path(spec.origin or "").resolve() != beside.resolve():
                logging.getLogger("netmfg").warning(
                    "%s imports %s from %s, and not the %s beside it. To get that one, rename it "
                    "or write 'from . import %s'.",
                    *(file, name, spec.origin, beside.name, name),
                )


def within(imports: ImportPath | None) -> contextlib.AbstractContextManager[None]:
    """Only a game that is named by its file has an import path of its own."""
    return imports.active() if imports else contextlib.nullcontext()
