"""Every field of the editor, in the words of someone who knows their measurement."""

from dataclasses import dataclass

from budgets.editor.codecs import AMOUNT, DOF, FLAG, GROUPS, IDS, LIMIT, NUMBER, PERCENT, READINGS, SEED, Codec
from budgets.editor.data_fields import DATA_FIELDS, RUNS
from budgets.editor.fields import Coefficient, Estimate, Field, RangeEnd
from budgets.editor.holdings import HOLDINGS
from budgets.engine.monte_carlo import DEFAULT_SEED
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


SHAPES = (
    ("rectangular", "Anywhere between them (rectangular)"),
    ("triangular", "More likely near the middle (triangular)"),
    ("u-shaped", "More likely near the ends (U-shaped)"),
    ("trapezoidal", "Flat in the middle (trapezoidal)"),
)
#: Every row has a key that follows it when it moves, and carries whatever keys it has no field for.
_ROW = tuple(Field(key, "", widget="hidden", stored=False) for key in ("key", "kept"))


def _kinds(key: str) -> tuple[str, ...]:
    return tuple(kind for kind, keys in KIND_KEYS.items() if key in keys)


def _quantity(name: str, symbol: str, unit: str) -> tuple[Field, ...]:
    return (
        Field("name", "Name", width=6, placeholder=name),
        Field("symbol", "Symbol", placeholder=symbol),
        Field("unit", "Unit", placeholder=unit),
        Estimate(
            "estimate",
            "Typical value or readings",
            READINGS,
            "lines",
            width=6,
            hint="One figure, or a row or column pasted from Excel.",
        ),
        Field("measured", "Entered for each measurement", FLAG, "checkbox", width=6),
        RangeEnd("range.0", "Valid from", NUMBER, rare=True),
        RangeEnd("range.1", "Valid to", NUMBER, rare=True),
    )


def _datasheet(key: str, label: str, example: str) -> Field:
    return Field(key, label, placeholder=f"such as {example}", holds=("datasheet",), stored=False, width=4)


_VALUE_SOURCE = Field("source", "Source of the value", width=6, rare=True)
MEASURAND = Section("budget.measurand", (*_quantity("such as Outside size", "such as L", "such as mm"), _VALUE_SOURCE))
MODEL = Section(
    "budget",
    (
        Field(
            "model",
            "Model",
            widget="lines",
            width=12,
            placeholder="such as S = F / (T * W)",
            hint="Leave it empty if you read the result directly. Each symbol gets a row. A number takes its unit "
            "in brackets: 20 [°C].",
        ),
    ),
)
QUANTITIES = Section(
    "budget.quantities",
    (*_ROW, Field("automatic", "", widget="hidden", stored=False), *_quantity("", "", "none"), _VALUE_SOURCE),
    repeats=True,
)
CONTRIBUTORS = Section(
    "budget.contributors",
    (
        *_ROW,
        Field("id", "", widget="hidden"),
        Field("name", "Name", width=8),
        Field("quantity", "Acts on", widget="select", width=4),
        Field("link", "Take the figure from", widget="select", width=8),
        Field(
            "amount",
            "Limit (±)",
            AMOUNT,
            kinds=_kinds("amount"),
            labels={
                "certificate": "Uncertainty as stated",
                "deviation": "Standard deviation",
                "resolution": "One step of the display",
            },
            placeholder="number or formula",
            width=5,
        ),
        _datasheet("of_reading", "% of reading", "0.05, or 30 ppm"),
        _datasheet("of_span", "% of range", "0.01"),
        _datasheet("span", "Range", "10 V"),
        _datasheet("counts", "Digits (counts)", "2"),
        _datasheet("count", "One digit is worth", "1 mV"),
        _datasheet("fixed", "Fixed part", "5 µV"),
        Field("shown", "The instrument reads", widget="select", holds=("datasheet",), stored=False, width=4),
        Field(
            "readings",
            "Readings of an earlier study",
            READINGS,
            "lines",
            kinds=_kinds("readings"),
            hint="Paste a row or column from Excel. Leave it empty to use the readings of each measurement.",
            width=10,
        ),
        Field(
            "groups",
            "Readings of each standard",
            GROUPS,
            "lines",
            kinds=_kinds("groups"),
            labels={"anova": "Results of each day or operator"},
            hint="Paste them from Excel, or sum up each on a line: mean = 10.2; s = 0.3; n = 5",
            width=7,
        ),
        Field(
            "series_in",
            "Each standard has",
            widget="select",
            choices=(("", "A row"), ("columns", "A column")),
            kinds=("pooled",),
            stored=False,
        ),
        *DATA_FIELDS,
        Field("unit", "Unit", width=2, placeholder="same"),
        Field("k", "Its k", NUMBER, kinds=_kinds("k"), width=2, placeholder="1"),
        Field(
            "relative",
            "Of the value (%, ppm)",
            FLAG,
            "checkbox",
            kinds=_kinds("relative"),
            labels={"bias": "Bias is in proportion to the level"},
        ),
        Field("kind", "Where the true value lies", widget="select", choices=SHAPES, width=5),
        Field("beta", "Top ÷ base (β)", NUMBER, kinds=_kinds("beta"), width=2),
        Field(
            "result_is",
            "Is the result that you report one reading, or a mean?",
            widget="radios",
            choices=(("one", "One reading"), ("mean", "A mean of several")),
            holds=tuple(key for key, holding in HOLDINGS.items() if holding.scatters),
            stored=False,
            width=7,
        ),
        RUNS,
        Field(
            "averaged", "Readings averaged", NUMBER, labels={"anova": "Readings averaged in each"}, rare=True, width=4
        ),
        Field("source", "Source of the figure", width=7, placeholder="the certificate, datasheet or study"),
        Field(
            "holds",
            "What you hold",
            widget="select",
            choices=tuple((key, holding.label) for key, holding in HOLDINGS.items()),
            stored=False,
            rare=True,
            width=4,
        ),
        Field(
            "category",
            "Category",
            widget="select",
            choices=(("", "Not chosen"), *CATEGORIES.items()),
            rare=True,
            width=4,
        ),
        Field("dof", "Degrees of freedom", DOF, rare=True, placeholder="automatic", width=4),
        Field("sensitivity", "Sensitivity", NUMBER, rare=True, placeholder="automatic", width=4),
        Field(
            "type", "Type", widget="select", choices=(("", "By its kind"), ("A", "A"), ("B", "B")), rare=True, width=4
        ),
        Field("probability", "Confidence (%), in place of k", PERCENT, kinds=_kinds("probability"), rare=True, width=4),
        Field("reading", "The equipment's reading", widget="select", rare=True, width=4),
        Field("justification", "Justification", widget="lines", width=12, rare=True),
    ),
    repeats=True,
)
CORRELATIONS = Section(
    "budget.correlations",
    (
        *_ROW,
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
            "kind",
            "How is the coverage factor k found?",
            widget="radios",
            choices=(("t", "From Student's t, which allows for few readings"), ("k", "A fixed k")),
            stored=False,
            width=8,
        ),
        Field("probability", "Level of confidence (%)", PERCENT, placeholder="95.45", kinds=("t",), width=4),
        Field("k", "Coverage factor k", NUMBER, placeholder="2", kinds=("k",), width=4),
    ),
)
METHOD = Section(
    "budget",
    (
        Field(
            "method",
            "How are they combined?",
            widget="select",
            choices=(
                ("", "First order: the usual root sum of squares"),
                ("second-order", "Second order: also allows for a curved model"),
                ("monte-carlo", "Monte Carlo: simulates the measurement many times"),
            ),
            hint="Keep first order, unless the Monte Carlo check says that its interval does not hold.",
            width=8,
        ),
    ),
)
MONTE_CARLO = Section(
    "budget.monte_carlo",
    (
        Field("trials", "Trials", NUMBER, placeholder="automatic", hint="Empty: until the figures settle.", width=6),
        Field(
            "seed", "Seed", SEED, placeholder=str(DEFAULT_SEED), hint="The same seed gives the same figures.", width=6
        ),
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
        *_ROW,
        Field("name", "Name", width=6, placeholder="such as Room temperature"),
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
    "method": METHOD,
    "monte_carlo": MONTE_CARLO,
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
