from tests.access.table import AUTHOR, Rule, form

RULES = {
    "import-procedure": form(AUTHOR),
    "import-revision": form(AUTHOR, lambda w: ["DRAFT", 1]),
    "export-revision": Rule(lambda w: ["WEIGH", 1, "xlsx"]),
    "api:preview-sheet": Rule(),
    "api:import-procedure": Rule(write=AUTHOR),
    "api:read-points": Rule(lambda w: ["WEIGH"]),
    "api:import-revision": Rule(lambda w: ["DRAFT", 1], write=AUTHOR),
    "api:export-revision": Rule(lambda w: ["WEIGH", 1, "csv"]),
}
