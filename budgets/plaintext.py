"""Results as text for a terminal."""

from budgets.table import Table
from uncertainty_lab.core.figures import significant, trimmed, with_unit
from uncertainty_lab.core.jsontext import Json
from uncertainty_lab.core.templatetags.display import dof, percent

_HEADINGS = ("Contributor", "Type", "Distribution", "u", "Sensitivity", "Contribution", "Share", "dof")


def budget(document: Json, result: Json) -> str:
    unit = result["reported"]["uncertainty_unit"]
    table = Table(document, result)
    rows = [
        (
            *(row["name"], row["type"], row["distribution"]),
            with_unit(significant(row["standard_uncertainty"]), row["unit"]),
            trimmed(row["sensitivity"], 4),
            with_unit(significant(row["part"]), unit),
            *(percent(row["share"]), dof(row["dof"])),
        )
        for row in table.rows()
    ]
    widths = [max(map(len, column)) for column in zip(_HEADINGS, *rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in (_HEADINGS, *rows)]
    totals = f"u = {with_unit(significant(table.combined), unit)}, effective dof = {dof(result['effective_dof'])}"
    return "\n".join([*lines, "", totals, result["reported"]["statement"], *_findings(result)])


def points(results: list[Json]) -> str:
    lines = []
    for number, result in enumerate(results, 1):
        lines += [f"{result['label'] or number}: {result['reported']['statement']}", *_findings(result, "warning")]
    return "\n".join(lines)


def _findings(result: Json, only: str = "") -> list[str]:
    return [f"  {f['severity']}: {f['message']}" for f in result["findings"] if only in ("", f["severity"])]
