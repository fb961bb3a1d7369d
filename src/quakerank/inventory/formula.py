"""Arithmetic that is written once and yields both a Polars expression and the equation as an engineer reads it."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import polars as pl

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_FIELD = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True, eq=False)
class Term:
    """`text` is the equation, with a ``{name}`` wherever it reads a column or an earlier step."""

    expr: pl.Expr
    text: str
    binding: int = _ATOM
    # Of `first_known`: a calculation sheet shows only the one that was taken.
    alternatives: tuple["Term", ...] = ()
    # The table look-ups and zeroed blanks inside it: a calculation sheet puts their values in, since no calculator can.
    tables: tuple["Term", ...] = ()

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """All that the expression reads, written or not."""
        return tuple(dict.fromkeys(self.expr.meta.root_names()))

    @property
    def written_inputs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_FIELD.findall(self.text)))

    def written(self, show: Callable[[str], str]) -> str:
        """The equation with each input replaced by its symbol or its value."""
        return _FIELD.sub(lambda match: show(match[1]), self.text)

    def __add__(self, other: "Operand") -> "Term":
        return _join(self, " + ", other, operator.add, _SUM)

    def __radd__(self, other: float) -> "Term":
        return constant(other) + self

    def __sub__(self, other: "Operand") -> "Term":
        return _join(self, " − ", other, operator.sub, _SUM, strict=True)

    def __rsub__(self, other: float) -> "Term":
        return constant(other) - self

    def __mul__(self, other: "Operand") -> "Term":
        return _join(self, " × ", other, operator.mul, _PRODUCT)

    def __rmul__(self, other: float) -> "Term":
        return constant(other) * self

    def __truediv__(self, other: "Operand") -> "Term":
        return _join(self, " / ", other, operator.truediv, _PRODUCT, strict=True)

    def __rtruediv__(self, other: float) -> "Term":
        return constant(other) / self

    def __pow__(self, other: float) -> "Term":
        return Term(self.expr**other, f"{_bracketed(self, _ATOM)}^{other:g}", _POWER, tables=self.tables)

    def __lt__(self, other: "Operand") -> "Term":
        return _join(self, " < ", other, operator.lt, _COMPARISON)

    def __le__(self, other: "Operand") -> "Term":
        return _join(self, " ≤ ", other, operator.le, _COMPARISON)

    def __gt__(self, other: "Operand") -> "Term":
        return _join(self, " > ", other, operator.gt, _COMPARISON)

    def __ge__(self, other: "Operand") -> "Term":
        return _join(self, " ≥ ", other, operator.ge, _COMPARISON)

    def __and__(self, other: "Term") -> "Term":
        return Term(self.expr & other.expr, f"and({self.text}, {other.text})")

    def __or__(self, other: "Term") -> "Term":
        earlier = self.text[3:-1] if self.text.startswith("or(") and self.binding == _ATOM else self.text
        return Term(self.expr | other.expr, f"or({earlier}, {other.text})")

    def equals(self, other: "Operand") -> "Term":
        return _join(self, " = ", other, operator.eq, _COMPARISON)


Operand = Term | float | str


def value(name: str) -> Term:
    """An inventory column or an earlier step."""
    return Term(pl.col(name), f"{{{name}}}")


def constant(number: float | str, written: str | None = None) -> Term:
    if isinstance(number, str):
        return Term(pl.lit(number), written or number)
    text = written or f"{number:.6g}".replace("-", "−")
    return Term(pl.lit(float(number), pl.Float64), text, _SUM if number < 0 else _PRODUCT if "/" in text else _ATOM)


def _term(operand: Operand) -> Term:
    return operand if isinstance(operand, Term) else constant(operand)


def _bracketed(term: Term, binding: int) -> str:
    return term.text if term.binding >= binding else f"({term.text})"


def _join(
    left: Term, sign: str, other: Operand, operation: Callable[[Any, Any], Any], binding: int, *, strict: bool = False
) -> Term:
    right = _term(other)
    text = _bracketed(left, binding) + sign + _bracketed(right, binding + strict)
    return Term(operation(left.expr, right.expr), text, binding, tables=left.tables + right.tables)


def function(name: str, expr: pl.Expr, *arguments: Operand) -> Term:
    """Any expression, written ``name(arguments)``."""
    terms = [_term(argument) for argument in arguments]
    text = f"{name}({', '.join(term.text for term in terms)})"
    return Term(expr, text, tables=tuple(table for term in terms for table in term.tables))


def tabulated(name: str, expr: pl.Expr, *keys: Operand) -> Term:
    """A value read from a table."""
    term = function(name, expr, *keys)
    return replace(term, tables=(term,))


def sqrt(term: Term) -> Term:
    return function("√", term.expr.sqrt(), term)


def exp(term: Term) -> Term:
    return function("exp", term.expr.exp(), term)


def absolute(term: Term) -> Term:
    return Term(term.expr.abs(), f"|{term.text}|", tables=term.tables)


def minimum(first: Operand, second: Operand) -> Term:
    """Unknown when either side is. Polars' own minimum would skip the unknown side, which may be the weaker one."""
    return _extreme("min", pl.min_horizontal, _term(first), _term(second))


def maximum(first: Operand, second: Operand) -> Term:
    return _extreme("max", pl.max_horizontal, _term(first), _term(second))


def _extreme(name: str, pick: Callable[..., pl.Expr], first: Term, second: Term) -> Term:
    known = first.expr.is_not_null() & second.expr.is_not_null()
    return function(name, pl.when(known).then(pick(first.expr, second.expr)), first, second)


def when(condition: Term, then: Operand, otherwise: Operand) -> Term:
    """Written as a spreadsheet's ``if``, and unknown when the condition is."""
    yes, no = _term(then), _term(otherwise)
    return function(
        "if", pl.when(condition.expr).then(yes.expr).when(~condition.expr).then(no.expr), condition, yes, no
    )


def weighted_sum(*parts: tuple[float, Term | None]) -> Term:
    """``a × x − b × y + c`` from (coefficient, term) pairs, where None marks the constant."""
    total: Term | None = None
    for coefficient, term in parts:
        size = replace(constant(coefficient), binding=_ATOM) if total is None else constant(abs(coefficient))
        part = size if term is None else size * term
        total = part if total is None else total - part if coefficient < 0 else total + part
    return constant(0) if total is None else total


def lookup(key: Term, table: Mapping[Any, float], name: str = "table") -> Term:
    """The table's entry for a choice or a whole number; unknown for a key that it lacks."""
    found: pl.Expr = pl.lit(None, pl.Float64)
    for number in sorted(set(table.values())):
        matches = pl.any_horizontal(key.expr == entry for entry, result in table.items() if result == number)
        found = pl.when(matches).then(float(number)).otherwise(found)
    return tabulated(name, found, key)


def banded(term: Term, upper_limits: Sequence[float], results: Sequence[float], name: str = "table") -> Term:
    """The result of the first band whose upper limit is not exceeded; the last result beyond them all."""
    found = pl.when(term.expr.is_not_null()).then(float(results[-1]))
    chain: pl.Expr = found
    for limit, result in reversed(list(zip(upper_limits, results, strict=False))):
        chain = pl.when(term.expr <= limit).then(float(result)).otherwise(chain)
    return tabulated(name, chain, term)


def interpolated(term: Term, points: Sequence[float], results: Sequence[float], name: str = "table") -> Term:
    """Linear between the points, and flat beyond them."""
    total = pl.lit(float(results[0]))
    for (start, end), (first, last) in zip(pairwise(points), pairwise(results), strict=True):
        total = total + (term.expr.clip(start, end) - start) * ((last - first) / (end - start))
    return tabulated(name, total, term)


def only_if(condition: Term, term: Operand) -> Term:
    """The term where the condition holds, and unknown elsewhere. The condition is not written."""
    inner = _term(term)
    return Term(pl.when(condition.expr).then(inner.expr), inner.text, inner.binding, tables=inner.tables)


def first_known(*terms: Term) -> Term:
    return replace(function("first_known", pl.coalesce(term.expr for term in terms), *terms), alternatives=terms)


def is_blank(term: Term) -> Term:
    return function("is_blank", term.expr.is_null(), term)


def or_zero(term: Term) -> Term:
    """For a part of a total, where a blank means that no member was counted under it."""
    filled = Term(term.expr.fill_null(0.0), term.text, term.binding)
    return replace(filled, tables=(filled,))
