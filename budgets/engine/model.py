"""Compiled models and amount formulas, cached by their text and units so that new figures cost no compilation."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from unicodedata import normalize

from .compiler import Compiler
from .dimensions import PURE, Unit
from .errors import BudgetError, Problem, UnitError, quote, refusal, suggest
from .formula import Equation, Node, Number, Symbol, parse_expression, parse_model, walk
from .tape import Tape
from .temperature import Temperatures
from .units import conversion, hints, is_torque, parse_unit

# Each symbol with its unit; None where that unit has been refused already.
Scope = tuple[tuple[str, Unit | None], ...]

_MIXED_SCALES = "mixes °C and °F, whose zeros differ. Put every temperature on one scale, or use kelvin(t)."
_SYMBOL_HINTS = {"π": " For the constant write pi.", "e": " For a power of e write exp(x)."}


@dataclass(frozen=True, eq=False)
class Formula:
    tape: Tape
    output: int
    scale: str | None = field(default=None, kw_only=True)  # of an amount or limit that is in °C or °F


@dataclass(frozen=True, eq=False)
class Model(Formula):
    used: frozenset[str]  # the quantities on which the measurand depends
    intermediates: Mapping[str, tuple[int, Unit]]
    temperatures: Temperatures
    repeated_factors: tuple[float, ...]
    angle_doubts: tuple[str, ...]


@lru_cache(maxsize=128)
def compile_model(text: str, scope: Scope, measurand: str, unit: Unit | None) -> Model:
    equations = parse_model(text)
    compiler = Compiler({symbol: known for symbol, known in scope if known})
    declared = {symbol for symbol, _ in scope}
    problems: list[Problem] = []
    for equation in equations:
        place = f"Line {equation.line} of the model"
        faults = _unknown_names(equation.expression, declared) + _misplaced(equation, equations, declared, measurand)
        compiler.line = equation.line
        usable = all(s in compiler.units or s in compiler.defined for s in _symbols(equation.expression))
        if usable and not faults:
            try:
                compiler.defined[equation.symbol] = compiler.term(equation.expression)
            except UnitError as error:
                faults.append(error)
        problems += [Problem("model", fault.code, f"{place}: {fault.message}") for fault in faults]
        declared.add(equation.symbol)

    if unit and len(compiler.scales | ({unit.scale} if unit.scale else set())) > 1:
        problems.append(Problem("model", "temperature-scale", f"The model, with its measurand, {_MIXED_SCALES}"))
    result = compiler.defined.pop(measurand, None)
    if result is None or unit is None:
        raise BudgetError(problems)  # empty if the only fault is a unit that is reported in its own place
    try:
        compiler.complete(result, unit.scale)
        compiler.note_radians(result, unit)
        output = compiler.finish(result, unit).slot
    except UnitError as error:
        detail = error.message
        if result.unit.dimensions != unit.dimensions:
            detail = "Check the formula and each quantity's unit." + hints(unit, result.unit, *compiler.units.values())
        message = f"The model gives {result.unit.label}, but the measurand {measurand} needs {unit.label}. {detail}"
        raise BudgetError([*problems, Problem("model", error.code, message)]) from None
    if problems:
        raise BudgetError(problems)
    reached = compiler.tape.reaching(output)
    return Model(
        compiler.tape,
        output,
        frozenset(symbol for symbol, slot in compiler.tape.inputs.items() if slot in reached),
        {symbol: (term.slot, term.unit) for symbol, term in compiler.defined.items()},
        compiler.temperatures,
        tuple(dict.fromkeys(compiler.repeated_factors)),
        tuple(_angle_doubts(compiler, result.unit, unit)),
    )


def _angle_doubts(compiler: Compiler, result: Unit, measurand: Unit) -> Iterator[str]:
    if compiler.taken_as_radians:
        yield "A figure with no unit is used as an angle, and so is taken to be in radians. Give it its unit."
    units = [measurand, *(compiler.units[symbol] for symbol in compiler.tape.inputs)]
    if result.trait("cycle") != measurand.trait("cycle") and any(map(is_torque, units)):
        yield "A torque is combined with a speed in turns, as in rpm or Hz. Power is 2 * pi * n * T: add the 2 * pi."


@lru_cache(maxsize=1024)
def compile_amount(text: str, scope: Scope, unit: Unit, unit_is_stated: bool) -> Formula:
    """A formula whose result is wanted in `unit`. Its problems have an empty path."""
    tree = parse_expression(text)
    units = dict(scope)
    faults = _unknown_names(tree, units)
    symbols = _symbols(tree)
    if faults or not all(units[symbol] for symbol in symbols):
        raise BudgetError(Problem("", fault.code, fault.message) for fault in faults)
    compiler = Compiler({symbol: known for symbol, known in scope if known})
    try:
        term = compiler.term(tree)
        # A formula with no unit anywhere in it is read like a number: in the amount's unit.
        if term.unit is PURE and not _mentions_units(tree, units) and (unit_is_stated or not symbols):
            return Formula(compiler.tape, term.slot, scale=unit.scale)
        if term.unit.trait("ratio") and not term.unit.trait("angle"):
            conversion(term.unit, unit)  # a percentage is no angle
        output = compiler.convert(term, unit).slot
    except UnitError as error:
        raise refusal("", error.code, f"The formula must give {unit.label}. {error.message}") from None
    if len(compiler.scales) > 1:
        raise refusal("", "temperature-scale", f"The formula {_MIXED_SCALES}")
    return Formula(compiler.tape, output, scale=term.unit.scale)


def _symbols(tree: Node) -> list[str]:
    return list(dict.fromkeys(node.name for node in walk(tree) if isinstance(node, Symbol)))


def _mentions_units(tree: Node, units: Mapping[str, Unit | None]) -> bool:
    literal = any(isinstance(node, Number) and node.unit is not None for node in walk(tree))
    return literal or any(units[symbol] is not PURE for symbol in _symbols(tree))


def _unknown_names(tree: Node, declared: Collection[str]) -> list[UnitError]:
    faults = []
    for symbol in _symbols(tree):
        if symbol not in declared:
            advice = _SYMBOL_HINTS.get(symbol) or suggest(symbol, declared)
            if any(normalize("NFKC", symbol) == normalize("NFKC", other) for other in declared):
                advice = " One of the quantities looks the same but is typed with another character: copy its symbol."
            message = f"{quote(symbol)} is not defined. Add it to the quantities, or correct its spelling.{advice}"
            faults.append(UnitError("unknown-symbol", message))
    for text in dict.fromkeys(node.unit for node in walk(tree) if isinstance(node, Number) and node.unit):
        try:
            parse_unit(text)
        except UnitError as error:
            faults.append(error)
    return faults


def _misplaced(
    equation: Equation, equations: tuple[Equation, ...], declared: Collection[str], measurand: str
) -> list[UnitError]:
    if equation is equations[-1] and equation.symbol != measurand:
        return [UnitError("invalid", f"The last line must define the measurand. Start it with {measurand} =.")]
    if equation.symbol in declared:
        return [UnitError("invalid", f"{quote(equation.symbol)} is already defined. Give this result a new symbol.")]
    return []
