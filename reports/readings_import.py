"""Readings from a sheet into the certificate form. The preview is part of that form, so all that is typed stays."""

from django.http import HttpRequest

from budgets.sheets import files, preview, readings
from reports.points_form import PointsForm, as_text
from uncertainty_lab.core.errors import Refusal
from uncertainty_lab.core.jsontext import Json

_SHOWN_POINTS = 20


def is_asked(request: HttpRequest) -> bool:
    """Also when a sheet was chosen and another button pressed, which must not drop it in silence."""
    return bool(_procedure(request)) or "sheet-cancel" in request.POST


def _procedure(request: HttpRequest) -> str:
    given = [*request.FILES, *(name for name, text in request.POST.items() if str(text).strip())]
    chosen = (name.split(".", 2)[2] for name in given if name.startswith(("sheet.file.", "sheet.text.")))
    return next(chosen, "") or request.POST.get("sheet-read", "") or request.POST.get("sheet.procedure", "")


def handle(request: HttpRequest, points: PointsForm) -> Json | None:
    """Add the points once the person has seen them. Until then, returns what the preview shows."""
    code = _procedure(request)
    if "sheet-cancel" in request.POST or code not in points.tables:
        return None
    table, state = points.tables[code], {"code": code}
    try:
        upload = preview.upload_of(request, f".{code}")
        found = readings.read(files.read(upload.content), preview.choices_of(request, upload), table.budget)
    except Refusal as refusal:
        return {**state, "refused": refusal.problems, "pasted": request.POST.get(f"sheet.text.{code}", "")}
    rows = [_texts(code, point) for point in found.points]
    if "sheet-add" in request.POST and not found.layout.problems and request.POST.get("seen") == preview.digest(rows):
        points.drop_empty_rows(code)
        for texts in rows:
            points.add_row(texts)
        return {**state, "added": len(rows)}
    roles = readings.roles(table.budget)
    columns = ["label", *(role for role in roles if role != "label" and any(role in texts for texts in rows))]
    units = {f"inputs.{q['symbol']}": q.get("unit") for q in table.measured}
    return {
        **state,
        "upload": upload,
        "sheet": preview.shown(found.layout, roles),
        "digest": preview.digest(rows),
        "count": 0 if found.layout.problems else len(rows),
        "headings": [roles[role] + (f" ({units[role]})" if units.get(role) else "") for role in columns],
        "points": [[texts.get(role, "") for role in columns] for texts in rows[:_SHOWN_POINTS]],
    }


def _texts(code: str, point: Json) -> dict[str, str]:
    figures = {f"inputs.{symbol}": given for symbol, given in point["inputs"].items()}
    figures |= {end: point[end] for end in ("lower", "upper") if end in point}
    return {"procedure": code, "label": point["label"], **{key: as_text(given) for key, given in figures.items()}}
