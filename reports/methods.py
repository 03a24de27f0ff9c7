"""Results of a budget that goes beyond first order. The profiles' wording and Student's t are not theirs."""

from functools import cached_property

from reports.results import Results
from uncertainty_lab.core.figures import grouped, with_unit
from uncertainty_lab.core.jsontext import Json


class SampledResults(Results):
    """U and k come from each point's Monte Carlo trials."""

    is_sampled = True

    @cached_property
    def dof_varies(self) -> bool:
        return False

    @property
    def wording(self) -> str:
        return (
            "The result is the mean of Monte Carlo trials of the measurement model (JCGM 101). The coverage interval "
            f"holds about {self.first['coverage_probability']} % of them, with equally many beyond each end. The "
            "figure after ± is the expanded uncertainty U: the distance from the result to the farther end. The "
            "coverage factor k is U divided by the trials' standard deviation. They hold only within the validity "
            "conditions stated here."
        )

    def _row(self, point: Json) -> Json:
        reported = point["result"]["reported"]
        ends = (with_unit(grouped(end), reported["unit"]) for end in reported["interval"])
        return super()._row(point) | {"interval": " to ".join(ends)}


class SecondOrderResults(Results):
    @property
    def wording(self) -> str:
        return f"{super().wording} The combined standard uncertainty includes the second-order terms of GUM 5.1.2."


def results_of(section: Json, content: Json) -> Results:
    kinds = {"monte-carlo": SampledResults, "second-order": SecondOrderResults}
    return kinds.get(section["budget"].get("method"), Results)(section, content)
