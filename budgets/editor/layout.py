"""Every field of the editor, in the words of someone who knows their measurement."""

from dataclasses import dataclass

from budgets.editor.codecs import AMOUNT, DOF, FLAG, GROUPS, IDS, LIMIT, NUMBER, PERCENT, READINGS, Codec
from budgets.editor.fields import Coefficient, Estimate, Field, RangeEnd
from budgets.engine.schema import KIND_KEYS
from budgets.models import Narrative
from budgets.words import CATEGORIES, RULES


@dataclass(frozen=True)
class Section:
    #: Where its fields go in the revision: `budget.coverage`, `narrative`.
    path: str
    fields: tuple[Field, ...]
    #: A list of rows, not one object.
    repeats: bool = False

    @property
    def name(self) -> str:
        """What its fields' names start with: the path that the engine's problems use."""
        return self.path.removeprefix("budget").lstrip(".")


KINDS = (
    ("normal", "Certificate or standard deviation (normal)"),
    ("rectangular", "Limits, any value as likely (rectangular)"),
    ("triangular", "Limits, the middle more likely (triangular)"),
    ("u-shaped", "Limits, the ends more likely (U-shaped)"),
    ("trapezoidal", "Limits, flat in the middle (trapezoidal)"),
    ("resolution", "Resolution of a display"),
    ("readings", "Repeated readings"),
    ("pooled", "Several series of readings (pooled)"),
)


def _kinds(key: str) -> tuple[str, ...]:
    return tuple(kind for kind, keys in KIND_KEYS.items() if key in keys)


def _quantity(estimate_hint: str) -> tuple[Field, ...]:
    return (
        Field("symbol", "Symbol", width=2),
        Field("name", "Name", width=4),
        Field("unit", "Unit", width=2, placeholder="none"),
        Estimate("estimate", "Value or readings", READINGS, width=4, hint=estimate_hint),
        Field("measured", "Entered for each measurement", FLAG, "checkbox", width=4),
        RangeEnd("range.0", "Valid from", NUMBER, width=2),
        RangeEnd("range.1", "Valid to", NUMBER, width=2),
        Field("source", "Source of the value", width=4),
    )


MEASURAND = Section("budget.measurand", _quantity("A typical figure. Leave it empty if a model gives the result."))
MODEL = Section(
    "budget",
    (
        Field(
            "model",
            "Model",
            widget="lines",
            width=12,
            placeholder="S = F / (T * W)",
            hint="Only if the result is calculated from other quantities. A number takes its unit so: 20 [°C].",
        ),
    ),
)
QUANTITIES = Section("budget.quantities", _quantity(""), repeats=True)
CONTRIBUTORS = Section(
    "budget.contributors",
    (
        Field("id", "", widget="hidden"),
        Field("name", "Name", width=5),
        Field("kind", "What you have", widget="select", choices=KINDS, width=5),
        Field("quantity", "Acts on", widget="select", width=2),
        Field(
            "amount",
            "Half-width (±)",
            AMOUNT,
            kinds=_kinds("amount"),
            labels={"normal": "Uncertainty as stated", "resolution": "One step of the display"},
            placeholder="number or formula",
            width=5,
        ),
        Field(
            "readings",
            "Readings of an earlier study",
            READINGS,
            "lines",
            kinds=_kinds("readings"),
            hint="Leave empty to use the readings of each measurement.",
            width=7,
        ),
        Field(
            "groups",
            "One series a line",
            GROUPS,
            "lines",
            kinds=_kinds("groups"),
            hint="Readings, or a summary such as: mean = 10.2; s = 0.3; n = 5",
            width=7,
        ),
        Field("unit", "Unit", width=2, placeholder="its quantity's"),
        Field("k", "Its k", NUMBER, kinds=_kinds("k"), width=2, placeholder="1"),
        Field("beta", "Top ÷ base (β)", NUMBER, kinds=_kinds("beta"), width=2),
        Field("relative", "Of the value (%, ppm)", FLAG, "checkbox", kinds=_kinds("amount")),
        Field("link", "Take the figure from", widget="select", width=4),
        Field("source", "Source of the figure", width=5, placeholder="certificate, datasheet or study"),
        Field("category", "Category", widget="select", choices=(("", "Not chosen"), *CATEGORIES.items())),
        Field("averaged", "Readings averaged", NUMBER, rare=True, hint="1 if the result is one reading."),
        Field("dof", "Degrees of freedom", DOF, rare=True, placeholder="automatic"),
        Field("sensitivity", "Sensitivity", NUMBER, rare=True, placeholder="automatic"),
        Field("type", "Type", widget="select", choices=(("", "By its kind"), ("A", "A"), ("B", "B")), rare=True),
        Field(
            "probability",
            "Stated confidence (%)",
            PERCENT,
            kinds=_kinds("probability"),
            rare=True,
            hint="In place of k.",
        ),
        Field("reading", "The equipment's reading", widget="select", rare=True, width=4),
        Field("justification", "Justification", widget="lines", width=9, rare=True),
    ),
    repeats=True,
)
CORRELATIONS = Section(
    "budget.correlations",
    (
        Field("between", "Contributors that move together", IDS, "checkboxes", width=12),
        Coefficient(
            "kind",
            "How strongly",
            widget="select",
            width=6,
            choices=(
                ("worst", "Unknown: assume the worst and add them"),
                ("stated", "A known coefficient"),
                ("readings", "Estimate it from simultaneous readings"),
            ),
        ),
        Coefficient("r", "Coefficient r", NUMBER, kinds=("stated",), placeholder="−1 to 1"),
    ),
    repeats=True,
)
COVERAGE = Section(
    "budget.coverage",
    (
        Field(
            "probability",
            "Level of confidence (%)",
            PERCENT,
            placeholder="95.45",
            hint="k then follows from Student's t.",
            width=4,
        ),
        Field("k", "Or a fixed k", NUMBER, hint="Fill in one of the two.", width=4),
    ),
)
REPORTING = Section(
    "budget.reporting",
    (
        Field("digits", "Digits of U", NUMBER, "select", choices=(("", "Two"), ("1", "One"))),
        Field("rounding", "Round U", widget="select", choices=(("", "To the nearest"), ("up", "Up"))),
        Field("uncertainty_unit", "Unit of U", placeholder="the result's"),
        Field("step", "Last digit", NUMBER, hint="Only if the method fixes it, such as 0.1."),
    ),
)


def _allowance(path: str, label: str, hint: str, codec: Codec = AMOUNT) -> Section:
    return Section(
        path,
        (
            Field("amount", label, codec, width=6, placeholder="none", hint=hint),
            Field("unit", "Unit", placeholder="the result's"),
            Field("relative", "Of the result (%, ppm)", FLAG, "checkbox"),
        ),
    )


BIAS = _allowance(
    "budget.uncorrected_bias", "Uncorrected bias", "A known error that is not corrected. It is added to U."
)
CMC = _allowance("budget.cmc", "Smallest U that may be reported (CMC)", "From your scope of accreditation.")
TARGET = _allowance("terms.target", "Target for U", "The approver is told if the budget misses it.", NUMBER)
SPECIFICATION = Section(
    "budget.specification",
    (
        Field("name", "Specification", width=6, placeholder="none"),
        Field("lower", "Lower limit", LIMIT, placeholder="number or formula"),
        Field("upper", "Upper limit", LIMIT, placeholder="number or formula"),
        Field("rule", "Decision rule", widget="select", choices=(("", "No decision"), *RULES.items()), width=6),
        Field("guard_factor", "Guard band ÷ U", NUMBER, placeholder="1"),
    ),
)
CONDITIONS = Section(
    "terms.conditions",
    (
        Field("name", "Name", width=6, placeholder="Room temperature"),
        Field("low", "Lowest", NUMBER, width=2),
        Field("high", "Highest", NUMBER, width=2),
        Field("unit", "Unit", width=2),
    ),
    repeats=True,
)
ANSWERS = Section(
    "terms.answers",
    (
        *(Field(key, f"{word}: why there is no contributor", width=12) for key, word in CATEGORIES.items()),
        Field("bias", "Bias: how it was evaluated, or why it was not", width=12),
    ),
)
NARRATIVE = Section(
    "narrative",
    tuple(Field(key, heading, widget="lines", hint=hint, width=12) for key, heading, hint in Narrative.headings()),
)
REASON = Section("", (Field("reason", "Reason for this revision", widget="lines", width=12),))

SECTIONS = {
    "reason": REASON,
    "measurand": MEASURAND,
    "model": MODEL,
    "quantities": QUANTITIES,
    "contributors": CONTRIBUTORS,
    "correlations": CORRELATIONS,
    "coverage": COVERAGE,
    "reporting": REPORTING,
    "bias": BIAS,
    "cmc": CMC,
    "target": TARGET,
    "specification": SPECIFICATION,
    "conditions": CONDITIONS,
    "answers": ANSWERS,
    "narrative": NARRATIVE,
}
