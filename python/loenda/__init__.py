"""An exact model counter whose answers you can check.

Names load on first use, so that counting a small file does not pay for the rest.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from loenda.errors import InputError as InputError
    from loenda.errors import LimitError as LimitError
    from loenda.errors import LoendaError as LoendaError
    from loenda.formula.cnf import Cnf as Cnf

_HOMES = {
    "Cnf": "loenda.formula.cnf",
    "InputError": "loenda.errors",
    "LimitError": "loenda.errors",
    "LoendaError": "loenda.errors",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'loenda' has no attribute {name!r}")
    return getattr(__import__(_HOMES[name], fromlist=[name]), name)


def __dir__() -> list[str]:
    return __all__
