"""Short ways to write the small budgets that these tests need."""

import pytest

from budgets.engine import BudgetError, evaluate


@pytest.fixture(scope="session")
def direct():
    """A budget with no model. A contributor is a dict, or a number for a standard uncertainty."""

    def build(*stated, value=1, unit=None, measurand=None, **keys):
        rows = [c if isinstance(c, dict) else {"amount": c} for c in stated]
        return {
            "measurand": {"symbol": "y", "unit": unit, **(measurand or {"value": value})},
            "contributors": [{"id": f"c{i}", "kind": "normal", **row} for i, row in enumerate(rows)],
            **keys,
        }

    return build


@pytest.fixture(scope="session")
def modelled():
    """A budget for y. A quantity is a figure or (figure, unit); each gets u = 0.1 unless contributors are given."""

    def build(model, unit=None, contributors=None, keys=None, **quantities):
        declared = []
        for symbol, entry in quantities.items():
            figure, own = entry if isinstance(entry, tuple) else (entry, None)
            key = "readings" if isinstance(figure, list) else "value"
            declared.append({"symbol": symbol, "unit": own, key: figure})
        rows = contributors or [{"quantity": symbol, "amount": 0.1} for symbol in quantities]
        return {
            "measurand": {"symbol": "y", "unit": unit},
            "model": model if "=" in model else f"y = {model}",
            "quantities": declared,
            "contributors": [{"id": f"c{i}", "kind": "normal", **row} for i, row in enumerate(rows)],
            **(keys or {}),
        }

    return build


@pytest.fixture(scope="session")
def problems():
    """The (path, code) of each problem of a budget that must be refused."""

    def collect(document, inputs=None, through=evaluate):
        with pytest.raises(BudgetError) as caught:
            through(document, inputs)
        return [(problem.path, problem.code) for problem in caught.value.problems]

    return collect


@pytest.fixture(scope="session")
def findings():
    return lambda document, inputs=None: {finding.code for finding in evaluate(document, inputs).findings}
