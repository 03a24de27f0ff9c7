"""The published budgets that are evaluated from data."""

import json
from importlib.resources import files

FROM_DATA = {
    case["id"]: case["budget"]
    for case in json.loads((files("budgets.engine") / "reference" / "advanced.json").read_text("utf-8"))
    if case["id"] in ("gum-h5", "gum-h3", "quam-a5", "nordtest-ammonium")
}
