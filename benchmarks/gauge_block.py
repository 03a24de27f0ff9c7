"""GUM H.1, the calibration of an end gauge, as each package's user would write it. Lengths come back in nm."""

import math
from typing import Any

import GTC
import metrolopy
import suncal

from budgets import engine

PROBABILITY = 0.99
# Symbol, value, standard uncertainty, degrees of freedom, unit. The GUM's d and θ are split into their parts.
INPUTS = (
    ("ls", 50_000_623.0, 25.0, 18, "nm"),
    ("d0", 215.0, 5.8, 24, "nm"),
    ("d1", 0.0, 3.9, 5, "nm"),
    ("d2", 0.0, 6.7, 8, "nm"),
    ("als", 11.5e-6, 1.2e-6, math.inf, "1/K"),
    ("th0", -0.1, 0.2, math.inf, "K"),
    ("th1", 0.0, 0.35, math.inf, "K"),
    ("dal", 0.0, 0.58e-6, 50, "1/K"),
    ("dth", 0.0, 0.029, 2, "K"),
)
MODEL = "l = ls + d0 + d1 + d2 - ls * (dal * (th0 + th1) + als * dth)"


def length(ls: Any, d0: Any, d1: Any, d2: Any, als: Any, th0: Any, th1: Any, dal: Any, dth: Any) -> Any:
    return ls + d0 + d1 + d2 - ls * (dal * (th0 + th1) + als * dth)


def figures(step: int) -> list[tuple[str, float, float, float, str]]:
    """Another difference and another uncertainty at each step, so that nothing can be answered from a cache."""
    return [(s, x + step, u + 1e-9 * step, *rest) if s == "d0" else (s, x, u, *rest) for s, x, u, *rest in INPUTS]


def document(step: int = 0, normal: bool = False) -> dict[str, Any]:
    rows = figures(step)
    return {
        "measurand": {"symbol": "l", "unit": "nm"},
        "model": MODEL,
        "quantities": [{"symbol": s, "unit": unit, "value": x, "measured": s == "d0"} for s, x, _, _, unit in rows],
        "contributors": [
            {"id": s, "quantity": s, "kind": "normal", "amount": u, "dof": None if normal or dof == math.inf else dof}
            for s, _, u, dof, _ in rows
        ],
        "coverage": {"probability": PROBABILITY},
    }


def ours_once(step: int) -> tuple[float, ...]:
    result = engine.evaluate(document(step))
    assert result.reported.statement
    return result.value, result.standard_uncertainty, result.effective_dof or math.inf


def gtc_once(step: int) -> tuple[float, ...]:
    y = length(*(GTC.ureal(x, u, dof) for _, x, u, dof, _ in figures(step)))
    assert f"{y.x:.0f} nm ± {GTC.reporting.k_factor(math.floor(y.df), 100 * PROBABILITY) * y.u:.2g} nm"
    return y.x, y.u, y.df


def suncal_once(step: int) -> tuple[float, ...]:
    model = suncal.Model(MODEL)
    for s, x, u, dof, unit in figures(step):
        model.var(s).measure(x, units=unit).typeb(std=u, df=dof, units=unit)
    result = model.calculate_gum()
    y, u = (each["l"].to("nm").magnitude for each in (result.expected, result.uncertainty))
    assert f"{y:.0f} nm ± {result.expand('l', conf=PROBABILITY):.2g}"
    return float(y), float(u), float(result.degf["l"])


def ours_points(count: int) -> tuple[float, ...]:
    results = engine.evaluate_points(document(), [{"d0": 215.0 + step} for step in range(count)])
    assert all(result.reported.statement for result in results)
    return results[-1].value, results[-1].standard_uncertainty, results[-1].effective_dof or math.inf


def gtc_points(count: int) -> tuple[float, ...]:
    """Only the measured difference is made anew for each point."""
    ls, _, *rest = (GTC.ureal(x, u, dof) for _, x, u, dof, _ in INPUTS)
    for step in range(count):
        y = length(ls, GTC.ureal(215.0 + step, *INPUTS[1][2:4]), *rest)
        assert f"{y.x:.0f} nm ± {GTC.reporting.k_factor(math.floor(y.df), 100 * PROBABILITY) * y.u:.2g} nm"
    return y.x, y.u, y.df


def ours_trials(trials: int, threads: int | None = None) -> tuple[float, ...]:
    run = engine.evaluate(document(normal=True) | {"monte_carlo": {"trials": trials}}, threads=threads).monte_carlo
    assert run
    return run.value, run.standard_uncertainty, *run.symmetric, *run.shortest


def suncal_trials(trials: int) -> tuple[float, ...]:
    """Without units, which is its faster way."""
    model = suncal.Model(MODEL)
    for s, x, u, _, _ in INPUTS:
        model.var(s).measure(x).typeb(std=u)
    result = model.monte_carlo(samples=trials)
    intervals = [result.expand("l", shortest=shortest, conf=PROBABILITY) for shortest in (False, True)]
    return result.expected["l"], result.uncertainty["l"], *(end for i in intervals for end in (i.low, i.high))


def metrolopy_trials(trials: int) -> tuple[float, ...]:
    y = length(*(metrolopy.gummy(x, u) for _, x, u, _, _ in INPUTS))
    y.p = PROBABILITY
    y.sim(trials)
    ends: list[float] = []
    for y.cimethod in ("symmetric", "shortest"):
        ends += y.cisim
    return y.xsim, y.usim, *ends
