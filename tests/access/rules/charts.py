from datetime import date

from budgets.charts import reasonability
from tests.access.table import AUTHOR, TECHNICIAN, Rule, form
from tests.support import charts
from tests.support.records import named

KEEPERS = AUTHOR | TECHNICIAN


def prepare(world):
    sample = charts.sample(subgroup_size=2, reference_value=100, reference_uncertainty=0.02, reference_k=2)
    charts.recorded(sample, [[100 + step / 100, 100.01] for step in charts.STEADY[:6]])
    charts.fixed(sample)
    world.control_result = charts.recorded(sample, [[101, 101.01]])[0]
    figures = {"result": 50.1, "assigned": 50, "assigned_uncertainty": 0.05, "assigned_k": 2}
    world.proficiency = reasonability.record(
        named("author"), sample.procedure, round="Round 1", tested_on=date(2025, 3, 1), unit="g", **figures
    )


def code(world):
    return ["QC"]


def procedure(world):
    return ["WEIGH"]


def result(world):
    return [world.control_result.pk]


def proficiency(world):
    return [world.proficiency.pk]


RULES = {
    "charts": Rule(),
    "chart": Rule(code),
    "new-control-sample": form(AUTHOR),
    "edit-control-sample": form(AUTHOR, code),
    "fix-limits": form(AUTHOR, code),
    "new-control-result": form(KEEPERS, code),
    "import-control-results": form(KEEPERS, code),
    "answer-signals": form(KEEPERS, code),
    "exclude-result": form(KEEPERS, result),
    "reinstate-result": form(KEEPERS, result),
    "reasonability": Rule(procedure),
    "new-proficiency-result": form(KEEPERS, procedure),
    "cancel-proficiency-result": form(KEEPERS, proficiency),
    "api:control-sample-list": Rule(write=AUTHOR),
    "api:control-sample-detail": Rule(code, write=AUTHOR),
    "api:control-sample-chart": Rule(code),
    "api:control-sample-points": Rule(code),
    "api:control-sample-results": Rule(code, write=KEEPERS),
    "api:control-sample-import": Rule(code, write=KEEPERS),
    "api:control-sample-baselines": Rule(code, write=AUTHOR),
    "api:control-sample-answer": Rule(code, write=KEEPERS),
    "api:control-result-detail": Rule(result),
    "api:control-result-exclude": Rule(result, write=KEEPERS),
    "api:control-result-reinstate": Rule(result, write=KEEPERS),
    "api:proficiency-result-list": Rule(write=KEEPERS),
    "api:proficiency-result-detail": Rule(proficiency),
    "api:proficiency-result-cancel": Rule(proficiency, write=KEEPERS),
    "api:reasonability": Rule(procedure),
}
