"""Evaluating, issuing, and the memory that issuing leaves behind."""

import re
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.installation import POINT, Line, Server

CERTIFICATES = 1000
CHEAP = ("laboratory/", "decision-rules/", "influence-quantities/")


def evaluating(server: Server, rounds: int) -> Iterator[Line]:
    works = {path: partial(server.get, f"/api/v1/{path}") for path in CHEAP}
    works["point"] = partial(server.post, "procedures/TENSILE/evaluate/", {"points": [POINT]})
    turns = [{name: server.cost(work, 30) for name, work in works.items()} for _ in range(rounds + 1)][1:]
    costs = {name: median(turn[name] for turn in turns) for name in works}
    point, cheapest = costs.pop("point"), min(costs, key=costs.__getitem__)
    seen, rate = f"{point:.2f} ms; `{cheapest}` {costs[cheapest]:.2f} ms", costs[cheapest] / point
    yield Line("Evaluating a point", "at least 0.5 × the cheapest GET's rate", seen, f"{rate:.2f} ×", rate >= 0.5)


def issuing(server: Server, rounds: int) -> Iterator[Line]:
    from weasyprint import HTML

    from reports import content, documents
    from reports.models import Certificate
    from reports.pdf.render import _styles
    from reports.services.issuing import TEMPLATE

    fonts, stylesheets = _styles()
    turns = []
    for number in range(rounds + 1):
        pk = server.draft(number)
        issued = server.cost(partial(server.issue, pk))
        page = documents.page(TEMPLATE, content.context(content.of(Certificate.objects.get(pk=pk))))
        start = time.process_time()
        document = HTML(string=page).render(fonts, stylesheets=stylesheets)
        document.write_pdf()
        turns.append((issued, (time.process_time() - start) * 1000))
        if len(document.pages) != 2:
            raise SystemExit(f"The certificate has {len(document.pages)} pages, not two.")
    issued, bare = map(median, zip(*turns[1:], strict=True))
    seen, ratio = f"{issued:.0f} ms; bare {bare:.0f} ms", issued / bare
    yield Line("Issuing two pages", "at most 2 × a bare render", seen, f"{ratio:.2f} ×", ratio <= 2)


def memory(server: Server, certificates: int) -> Iterator[Line]:
    def megabytes(field: str) -> float:
        status = Path(f"/proc/{server.worker}/status").read_text()
        return int(re.findall(rf"{field}:\s+([0-9]+) kB", status)[0]) * 1024 / 1e6

    done, sizes, deadline = 0, [], time.monotonic() + 30 + 2 * certificates
    while done < certificates and time.monotonic() < deadline:
        server.issue(server.draft(done))
        done += 1
        sizes.append(megabytes("VmRSS"))
    peak = megabytes("VmHWM")
    seen = ", ".join(f"{sizes[count - 1]:.0f} MB after {count:,}" for count in (done // 10 or 1, done // 2 or 1, done))
    met = peak < 350 and (done >= CERTIFICATES or None)
    yield Line(
        "A web worker's memory", "under 350 MB after 1,000", seen, f"peak {peak:.0f} MB, {peak / 350:.2f} ×", met
    )
