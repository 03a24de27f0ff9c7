"""The check's outcome in words and as a picture, for pages and the budget report alike."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from budgets.monte_carlo.check import FAILS, HOLDS, IS_METHOD, NOT_RUN, UNDECIDED
from budgets.table import Table
from uncertainty_lab.core import pictures
from uncertainty_lab.core.figures import grouped, significant, trimmed, with_unit
from uncertainty_lab.core.jsontext import Json

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BADGES = {
    HOLDS: ("success", "The interval holds"),
    FAILS: ("warning", "The interval does not hold"),
    UNDECIDED: ("warning", "The trials cannot tell whether the interval holds"),
    NOT_RUN: ("warning", "The interval could not be checked"),
    IS_METHOD: ("", "The interval comes from the trials"),
}
#: Beyond this, t and the normal distribution make one line.
_MANY_DOF = 1e6


@dataclass(frozen=True)
class Outcome:
    figures: Json
    table: Table

    @property
    def tone(self) -> str:
        return _BADGES[self.figures["verdict"]][0]

    @property
    def headline(self) -> str:
        return _BADGES[self.figures["verdict"]][1]

    @property
    def has_run(self) -> bool:
        return bool(self.figures["verdict"] != NOT_RUN)

    @property
    def sentence(self) -> str:
        """Follows the headline and a colon."""
        figures = self.figures
        if not self.has_run:
            return f"nothing confirms it, so judge by other means whether the model is near linear. {figures['reason']}"
        if not figures["gum_interval"]:
            return "the GUM's formula gives none for this model, so keep Monte Carlo as the method."
        off, allowed = self._amount(max(figures["d_low"], figures["d_high"])), self._amount(figures["tolerance"], 1)
        if figures["verdict"] == IS_METHOD:
            agreement = "would do as well, being" if figures["validates"] else "would be"
            return f"the GUM's formula {agreement} off by up to {off}, where {allowed} is allowed."
        if figures["verdict"] == HOLDS:
            return f"its ends are within {off} of those that the trials give, where {allowed} is allowed."
        if figures["verdict"] == UNDECIDED:
            return (
                f"it is off by up to {off} where {allowed} is allowed, but their own scatter could turn that either "
                "way, so state more trials in the budget or judge whether that much matters."
            )
        (low, high), (sampled_low, sampled_high) = figures["gum_interval"], figures["symmetric"]
        mend = "set the budget's method to Monte Carlo"
        short = max(low - sampled_low, sampled_high - high)
        if short <= figures["tolerance"]:
            return (
                f"it is wider than the trials give, by up to {off} at an end where {allowed} is allowed, so keep it "
                f"as a cautious figure or {mend}."
            )
        end = "lower" if short == low - sampled_low else "upper"
        other = sampled_high - high if end == "lower" else low - sampled_low
        gap = f"{self._amount(short)} short at its {end} end"
        if other > figures["tolerance"]:
            gap = f"short at both ends, by up to {self._amount(short)}"
        elif -other > figures["tolerance"]:
            gap += f" and reaches {self._amount(-other)} too far at the other"
        return f"it falls {gap}, where {allowed} is allowed, so {mend}, which takes U from the trials."

    def facts(self) -> list[tuple[str, str]]:
        figures = self.figures
        settled = {True: "", False: "; too few for the figures to settle within the tolerance"}
        left = figures["undefined_trials"]
        share = with_unit(significant(100 * left / figures["trials"], 2), "%")
        reported = self.table.result["reported"]
        bare = " (before the bias or CMC widens it)" if reported["uncorrected_bias"] or reported["cmc_floor"] else ""
        return [
            ("Interval by the GUM", self._interval(figures["gum_interval"]) + bare),
            ("Symmetric interval", self._interval(figures["symmetric"])),
            ("Largest difference", self._difference()),
            ("Shortest interval", self._interval(figures["shortest"])),
            ("Mean of the trials", self._value(figures["value"])),
            ("Their standard deviation", self._amount(figures["standard_uncertainty"], 3)),
            ("Trials", grouped(str(figures["trials"])) + settled.get(figures["converged"], "")),
            ("Outside the domain", f"{grouped(str(left))} ({share}), left out" if left else "None"),
            ("Seed", str(figures["seed"])),
        ]

    def _difference(self) -> str:
        """The tolerance is strict, so a reader also needs to see whether a difference matters."""
        if not self.figures["gum_interval"]:
            return "None to compare"
        off = max(self.figures["d_low"], self.figures["d_high"])
        share = with_unit(significant(100 * off / self.table.result["expanded_uncertainty"], 2), "%")
        return f"{self._amount(off)}, which is {share} of U"

    def cautions(self) -> list[str]:
        """What the run found besides its verdict, unless the budget's own findings already say it."""
        listed = {finding["code"] for finding in self.table.result["findings"]} | {"not-validated"}
        return [finding["message"] for finding in self.figures.get("findings", ()) if finding["code"] not in listed]

    def picture(self) -> str:
        return pictures.plot(self._draw, height=2.5)

    def _draw(self, axes: "Axes") -> None:
        figures, colour = self.figures, pictures.colour
        edges, density = figures["histogram"]["edges"], figures["histogram"]["density"]
        axes.stairs(density, edges, fill=True, color=colour("bar"), alpha=0.45, linewidth=0, label="Trials")
        ends = [edges[0], edges[-1], *(figures["gum_interval"] or ())]
        margin = 0.03 * (max(ends) - min(ends))
        if figures["gum"] and figures["gum_interval"]:
            x = np.linspace(min(ends) - margin, max(ends) + margin, 400)
            name, y = self._curve(x)
            axes.plot(x, y, color=colour("ink"), linewidth=1.2, label=f"GUM: {name}")
        for key, label, tone, line in (
            ("symmetric", "Interval of the trials", "accent", "solid"),
            ("gum_interval", "Interval by the GUM", "bad", "dashed"),
        ):
            for index, end in enumerate(figures[key] or ()):
                axes.axvline(end, color=colour(tone), linestyle=line, linewidth=1.1, label=None if index else label)
        symbol, unit = self.table.measurand["symbol"], self.table.result["unit"]
        axes.set_xlabel(pictures.literal(f"{symbol} in {unit}" if unit else symbol))
        axes.set(ylabel="Probability density", yticks=[], ylim=(0, None))
        axes.locator_params(axis="x", nbins=6)

    def _curve(self, x: np.ndarray) -> tuple[str, np.ndarray]:
        """The distribution that k was taken from."""
        from scipy import stats

        gum = self.figures["gum"]
        centre, u, dof = gum["value"], gum["standard_uncertainty"], gum["effective_dof"] or math.inf
        if (self.table.budget.get("coverage") or {}).get("k") or dof >= _MANY_DOF:
            return "normal", stats.norm.pdf(x, centre, u)
        dof = math.floor(round(dof, 9)) or dof
        return f"t, ν = {trimmed(dof, 3)}", stats.t.pdf(x, dof, centre, u)

    def _amount(self, figure: float, digits: int = 2) -> str:
        """An uncertainty or a distance, in the unit of U."""
        scale = self.table.expanded / self.table.result["expanded_uncertainty"]
        return with_unit(significant(figure * scale, digits), self.table.result["reported"]["uncertainty_unit"])

    def _value(self, figure: float) -> str:
        """To the digit of the tolerance, so that a difference that matters can be seen."""
        places = max(
            0, -Decimal(f"{self.figures['tolerance'] or self.table.result['standard_uncertainty']:.0e}").adjusted()
        )
        return with_unit(grouped(f"{figure:z.{places}f}"), self.table.result["unit"])

    def _interval(self, ends: list[float] | None) -> str:
        return " to ".join(map(self._value, ends)) if ends else "None"


def shown(content: Json, table: Table | None) -> Outcome | None:
    return Outcome(content["monte_carlo"], table) if table and content.get("monte_carlo") else None
