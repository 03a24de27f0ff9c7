"""Who may use each route. Each file in rules/ has the `RULES` of one feature, and may `prepare` records for them."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from uncertainty_lab.accounts.models import Role

SIGNED_IN = frozenset(Role.values)
ANYONE = SIGNED_IN | {"nobody"}
TECHNICIAN, AUTHOR, APPROVER, SIGNATORY, ADMINISTRATOR = (
    frozenset({role}) for role in ("technician", "author", "approver", "signatory", "administrator")
)


@dataclass(frozen=True)
class Rule:
    #: The route's arguments, from the prepared records.
    args: Callable = lambda world: []
    read: frozenset = SIGNED_IN
    #: Who may use methods other than GET. None: as `read`, and they must change no record.
    write: frozenset | None = None
    query: str = ""


def form(roles, args=lambda world: [], query=""):
    """A page that only those who may send it can open."""
    return Rule(args, roles, roles, query)


FEATURES = [
    import_module(f"tests.access.rules.{module.name}")
    for module in pkgutil.iter_modules([str(Path(__file__).with_name("rules"))])
]
RULES = {name: rule for feature in FEATURES for name, rule in feature.RULES.items()}
