"""Loading a library without the slow modules that it imports and we never use."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from importlib import import_module
from typing import Any


class _Later:
    """Stands for a module, or for a name in one, and loads the module only when it is called."""

    def __init__(self, module: str, *path: str) -> None:
        self.__where = module, *path

    def __getattr__(self, name: str) -> "_Later":
        if name.startswith("__"):
            raise AttributeError(name)
        return _Later(*self.__where, name)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        module, *path = self.__where
        _withdraw(module)
        target: Any = reduce(getattr, path, import_module(module))
        return target(*args, **kwargs)


@contextmanager
def postponed(*modules: str) -> Iterator[None]:
    """Within the block, importing one of these gives a stand-in. Afterwards it gives the module itself."""
    standing = [name for name in modules if name not in sys.modules]
    sys.modules.update({name: _Later(name) for name in standing})  # type: ignore[misc]
    try:
        yield
    finally:
        for name in standing:
            _withdraw(name)


def _withdraw(module: str) -> None:
    if isinstance(sys.modules.get(module), _Later):
        del sys.modules[module]
