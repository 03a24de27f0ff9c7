import json
import stat
import urllib.request
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.support import pdfs
from tests.support.samples import LOT_A, PASSWORD, certificate_body, weighing


def test_setup_token_serve_and_a_certificate_by_api(installation):
    installation.set_up("--examples")
    token = installation.run("token", "admin").stdout.splitlines()[-1]
    with installation.serve() as server:

        def call(route, body=None):
            headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
            request = urllib.request.Request(server.url + route, body and json.dumps(body).encode(), headers)
            with urllib.request.urlopen(request, timeout=60) as response:
                return response.read()

        assert json.loads(call("/healthz"))["status"] == "ready"
        assert b"--ink" in call("/static/site/tokens.css")
        made = json.loads(call("/api/v1/certificates/", certificate_body("TENSILE", [{"inputs": LOT_A}])))
        call(f"/api/v1/certificates/{made['id']}/issue/", {"password": PASSWORD})
        assert "13 600 psi ± 1400 psi" in pdfs.text(call(f"/api/v1/certificates/{made['id']}/pdf/"))

    assert {stat.S_IMODE(file.stat().st_mode) for file in installation.home.rglob("*") if file.is_file()} == {0o600}
    again = installation.run("setup", "--lab", "Other", "--admin", "other", stdin=PASSWORD)
    assert (again.returncode, "already set up" in again.stderr) == (1, True)


def test_evaluate_touches_no_home(installation, tmp_path):
    (tmp_path / "budget.json").write_text(json.dumps(weighing()))
    assert "m = 100.00 g ± 0.10 g" in installation.run("evaluate", tmp_path / "budget.json").stdout
    assert not installation.home.exists()


def evaluate(*args):
    call_command("evaluate", *map(str, args), stdout=(output := StringIO()))
    return output.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_evaluate_points(tmp_path, encoding):
    (tmp_path / "budget.json").write_text(json.dumps(weighing()), encoding)
    (tmp_path / "points.json").write_text('[{"m": 1}, {"label": "B", "inputs": {"m": 2}}]', encoding)
    results = json.loads(evaluate(tmp_path / "budget.json", "--json", "--points", tmp_path / "points.json"))
    assert [(result["label"], result["value"]) for result in results] == [("", 1), ("B", 2)]


@pytest.mark.parametrize(
    ("content", "message"),
    [("{", "line 1, column 2"), (json.dumps(weighing(coverage={"k": 0})), "coverage.k"), (None, "No such file")],
)
def test_evaluate_names_the_fault(tmp_path, content, message):
    if content:
        (tmp_path / "budget.json").write_text(content)
    with pytest.raises(CommandError, match=message):
        evaluate(tmp_path / "budget.json")


def test_the_migrations_match_the_models(db):
    call_command("makemigrations", "--check", "--dry-run", stdout=(output := StringIO()))
    assert "No changes detected" in output.getvalue()


def test_the_set_up_page_needs_its_link(db, client):
    assert client.get("/setup/guess/").status_code == 404
    assert "has not been set up yet" in client.get("/", follow=True).text
