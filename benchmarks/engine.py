"""Times the engine beside GTC, Suncal and MetroloPy, and checks that the answers agree.

Run `python benchmarks/engine.py`, with `--profile` to see where our time goes. docs/benchmarks.md has the method.
"""

import argparse
import cProfile
import gc
import itertools
import math
import os
import platform
import pstats
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path[0] = str(ROOT)  # so that it also runs as a script

from benchmarks import gauge_block as h1  # noqa: E402
from benchmarks import sizes  # noqa: E402
from budgets import engine  # noqa: E402

Work = Callable[[], object]
Line = tuple[str, str, str, str, bool]  # work, target, times, result, met

POINTS, TRIALS = 10_000, 10**6


def check_answers() -> None:
    first_order = (1e-6, 1e-6, 1e-6)
    # About five standard deviations of the difference between two runs, in nm. A shortest interval wanders more.
    by_trials = (0.25, 0.2, 1.5, 1.5, 4, 4)
    for name, ours, theirs, allowed in (
        ("the GUM's printed result", h1.ours_once(0), (50_000_838, 32, 16.7), (0.5, 0.5, 0.1)),
        ("GTC", h1.ours_once(7), h1.gtc_once(7), first_order),
        ("Suncal", h1.ours_once(7), h1.suncal_once(7), first_order),
        ("GTC over points", h1.ours_points(100), h1.gtc_points(100), first_order),
        ("Suncal's trials", h1.ours_trials(TRIALS), h1.suncal_trials(TRIALS), by_trials),
        ("MetroloPy's trials", h1.ours_trials(TRIALS), h1.metrolopy_trials(TRIALS), by_trials),
    ):
        if not all(abs(a - b) <= limit for a, b, limit in zip(ours, theirs, allowed, strict=True)):
            sys.exit(f"The answers differ from {name}: ours {ours}, theirs {theirs}")


def best(rounds: int, *contenders: Work, clock: Callable[[], float] = time.process_time) -> list[float]:
    """Each one's best time in ms. They take turns, so that a busy moment falls on all alike."""
    times = [math.inf] * len(contenders)
    for _ in range(rounds):
        for place, work in enumerate(contenders):
            gc.collect()
            start = clock()
            work()
            times[place] = min(times[place], 1000 * (clock() - start))
    return times


def repeated(once: Callable[[int], object], calls: int) -> Work:
    steps = itertools.count()
    return lambda: [once(next(steps)) for _ in range(calls)]


def beside_peers(rounds: int) -> Iterator[Line]:
    calls = {h1.ours_once: 50, h1.gtc_once: 100, h1.suncal_once: 1}  # ours and GTC's turns are about as long
    times = best(4 * rounds, *(repeated(*each) for each in calls.items()))
    ours, gtc, suncal = (total / count for total, count in zip(times, calls.values(), strict=True))
    work = "One evaluation"
    seen = f"{ours:.3f} ms; Suncal {suncal:.0f} ms"
    yield work, "50 × faster than Suncal", seen, f"{suncal / ours:.0f} × faster", suncal >= 50 * ours
    seen = f"{ours:.3f} ms; GTC {gtc:.3f} ms"
    yield work, "within 3 × of GTC", seen, f"{ours / gtc:.1f} × its time", ours <= 3 * gtc

    ours, gtc = best(rounds, lambda: h1.ours_points(POINTS), lambda: h1.gtc_points(POINTS))
    seen = f"{ours:.0f} ms; GTC {gtc:.0f} ms"
    yield "10,000 points", "3 × faster than a GTC loop", seen, f"{gtc / ours:.1f} × faster", gtc >= 3 * ours

    ours, alone, suncal, metrolopy = best(
        2 * rounds,
        lambda: h1.ours_trials(TRIALS),
        lambda: h1.ours_trials(TRIALS, threads=1),
        lambda: h1.suncal_trials(TRIALS),
        lambda: h1.metrolopy_trials(TRIALS),
        clock=time.perf_counter,  # threads save waiting, not processor time
    )
    seen = f"{ours:.0f} ms ({alone:.0f} ms on one thread); Suncal {suncal:.0f} ms; MetroloPy {metrolopy:.0f} ms"
    ratio = min(suncal, metrolopy) / ours
    yield "10⁶ trials", "2 × faster than the faster peer", seen, f"{ratio:.1f} × faster", ratio >= 2


def memory() -> Line:
    """Of a process of its own, interpreter and libraries included."""
    start = time.perf_counter()
    peak = float(subprocess.check_output([sys.executable, "-m", "benchmarks.sizes"], cwd=ROOT))
    seen = f"{time.perf_counter() - start:.1f} s"
    return "10⁷ trials, 50 contributors", "under 400 MB", seen, f"{peak:.0f} MB", peak < 400


def scaling(rounds: int) -> Iterator[Line]:
    def whole(document: object) -> Callable[[int], object]:
        return lambda _: engine.evaluate(document).as_dict()

    for work, small, large in (
        ("1,000 to 10,000 points", lambda _: h1.ours_points(1000), lambda _: h1.ours_points(10_000)),
        ("50 to 500 contributors", whole(sizes.wide(50)), whole(sizes.wide(500))),
        ("10,000 to 100,000 readings", whole(sizes.long(10_000)), whole(sizes.long(100_000))),
    ):
        # Ten small runs against one large, since a short run finds a quiet moment more easily.
        before, after = best(rounds, repeated(small, 10), repeated(large, 1))
        before /= 10
        ratio = after / before
        yield work, "at most 12 × the time", f"{before:.1f} to {after:.1f} ms", f"{ratio:.1f} ×", ratio <= 12


def profile() -> None:
    for work in (repeated(h1.ours_once, 2000), lambda: h1.ours_points(POINTS), lambda: h1.ours_trials(TRIALS, 1)):
        with cProfile.Profile() as profiler:
            work()
        pstats.Stats(profiler).strip_dirs().sort_stats("tottime").print_stats(15)


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7, help="turns that each contender gets")
    parser.add_argument("--profile", action="store_true")
    options = parser.parse_args(arguments)
    first = memory()  # while this process is small: Linux counts a parent's memory in its child's peak
    check_answers()
    packages = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "GTC", "Suncal", "MetroloPy"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {packages}. The answers agree.\n")
    lines = [*beside_peers(options.rounds), first, *scaling(options.rounds)]
    print("| Work | Target | Time | Result | |\n|---|---|---|---|---|")
    for *cells, met in lines:
        print("|", " | ".join(cells), "|", "met" if met else "**missed**", "|")
    if options.profile:
        profile()
    return 0 if all(line[-1] for line in lines) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
