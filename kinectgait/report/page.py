"""HTML from the templates in `templates/`, or beside other code by their path in the package.

A page extends base.html; every value is escaped.
"""

import math
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError

import jinja2
from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket
from markupsafe import Markup
from platformdirs import user_cache_path

from kinectgait.core.version import __version__

UNKNOWN = "–"
TEMPLATES = FileSystemLoader([Path(__file__).with_name("templates"), Path(__file__).parents[1]])


def render(template: str, **values: object) -> Markup:
    """A whole page, or a section to put in one."""
    return Markup(_environment().get_template(template).render(**values))


def number(value: float | None, digits: int = 2, scale: float = 1.0) -> str:
    """`value` times `scale`, rounded; a dash if unknown. In templates: `value | number(1)`."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    return f"{round(value * scale, digits) + 0.0:.{digits}f}"  # adding 0.0 turns -0.0 into 0.0


class _TemplateCache(FileSystemBytecodeCache):
    """Compiling the templates takes longer than analysing a walk. This holds no one's data, and may fail."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, ValueError, UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(mode=0o700, parents=True, exist_ok=True)
            super().dump_bytecode(bucket)


@cache
def _environment() -> Environment:
    pattern = f"{__version__}-{jinja2.__version__}-%s.cache"
    environment = Environment(
        loader=TEMPLATES,
        bytecode_cache=_TemplateCache(str(user_cache_path("kinectgait", False) / "templates"), pattern),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = number
    environment.globals["version"] = __version__
    return environment
