"""Budgets that grow in one direction. Run alone, it prints the peak memory of 10⁷ trials in MB."""

import resource
import sys
from typing import Any

from budgets import engine

_KINDS = ("normal", "rectangular", "triangular", "u-shaped", "resolution")


def wide(contributors: int) -> dict[str, Any]:
    """A sum of products, with five contributors of different shapes on each quantity."""
    symbols = [f"x{i}" for i in range(contributors // 5)]
    return {
        "measurand": {"symbol": "y"},
        "model": "y = " + " + ".join(f"{a} * {b}" for a, b in zip(symbols[::2], symbols[1::2], strict=True)),
        "quantities": [{"symbol": symbol, "value": 10.0} for symbol in symbols],
        "contributors": [
            {"id": f"{symbol}-{kind}", "quantity": symbol, "kind": kind, "amount": 0.1}
            for symbol in symbols
            for kind in _KINDS
        ],
    }


def long(readings: int) -> dict[str, Any]:
    return {
        "measurand": {"symbol": "y", "readings": [10 + i % 7 / 100 for i in range(readings)]},
        "contributors": [{"id": "scatter", "kind": "readings"}],
    }


if __name__ == "__main__":
    engine.evaluate(wide(50) | {"monte_carlo": {"trials": 10**7}})
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
