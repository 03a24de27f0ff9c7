"""What the editor says of typed readings: mean, s, a small plot, and Grubbs' test. It drops nothing."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from uncertainty_lab.core.figures import significant, trimmed

LEVEL = 0.05
#: The plot's size, its margin, and the most dots that it has room for.
WIDTH, HEIGHT, MARGIN, DOTS = 240, 48, 6, 120


@dataclass(frozen=True)
class Scatter:
    n: int
    mean: str
    s: str
    #: The place, counted from 1, and the figure of the reading that the test flags.
    outlier: tuple[int, str] | None
    #: Each dot's x and y, and whether it is the outlier.
    dots: list[tuple[str, str, bool]]
    mean_y: str


def grubbs_limit(n: int) -> float:
    """The two-sided critical value of max |x − mean| / s."""
    t = float(stdtrit(n - 2, 1 - LEVEL / (2 * n)))
    return (n - 1) / math.sqrt(n) * math.sqrt(t * t / (n - 2 + t * t))


def of(readings: object) -> Scatter | None:
    if not isinstance(readings, list) or len(readings) < 2:
        return None
    figures, n = np.array(readings, dtype=float), len(readings)
    with np.errstate(all="ignore"):
        mean, spread = float(figures.mean()), float(np.ptp(figures))
        s = float(figures.std(ddof=1)) if spread else 0.0
    if not math.isfinite(mean + s + spread):
        return None
    far = int(np.abs(figures - mean).argmax())
    flagged = n > 2 and s > 0 and abs(readings[far] - mean) / s > grubbs_limit(n)
    low = float(figures.min())

    def height(figure: float) -> str:
        return f"{HEIGHT - MARGIN - (HEIGHT - 2 * MARGIN) * ((figure - low) / spread if spread else 0.5):.1f}"

    dots = [
        (f"{MARGIN + (WIDTH - 2 * MARGIN) * i / (n - 1):.1f}", height(readings[i]), flagged and i == far)
        for i in sorted({*range(0, n, math.ceil(n / DOTS)), far})
    ]
    # The mean is shown as far as the second digit of s.
    digits = 2 + math.floor(math.log10(abs(mean))) - math.floor(math.log10(s)) if mean and s else 12
    outlier = (far + 1, trimmed(readings[far])) if flagged else None
    return Scatter(n, trimmed(mean, min(max(digits, 3), 15)), significant(s), outlier, dots, height(mean))
