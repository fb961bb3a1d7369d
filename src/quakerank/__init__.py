"""Rank existing reinforced-concrete buildings for seismic strengthening.

The names in ``__all__`` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from quakerank.messages import InputError
from quakerank.version import __version__

if TYPE_CHECKING:
    from quakerank.api.assess import assess
    from quakerank.api.calibrate import calibrate
    from quakerank.api.check import check
    from quakerank.api.damage import damage
    from quakerank.api.explain import explain
    from quakerank.api.pushover import pushover
    from quakerank.api.result import Result
    from quakerank.api.retrofit import retrofit
    from quakerank.api.screen import screen
    from quakerank.api.template import template
    from quakerank.api.validate import validate

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "assess",
    "calibrate",
    "check",
    "damage",
    "explain",
    "pushover",
    "retrofit",
    "screen",
    "template",
    "validate",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that one command does not pay for the imports of the others.
    if name not in __all__:
        raise AttributeError(f"module 'quakerank' has no attribute {name!r}")
    return getattr(import_module(f"quakerank.api.{name.lower()}"), name)


def __dir__() -> list[str]:
    return __all__
