"""Sizes beyond which a request is refused as `too-large`, before any work is done on it."""

CONTRIBUTORS = 500
QUANTITIES = 200
CORRELATIONS = 10_000
FORMULA_LENGTH = 10_000
NESTING = 50
READINGS = 100_000
POINTS = 10_000
SPECIMENS = 10_000_000
UNIT_LENGTH = 100
