import pytest

from tests.support.equipment import calibrated, linked, registered, revised
from tests.support.records import approve, approved_revision
from tests.support.samples import weighing


@pytest.fixture
def two(lab):
    first = approved_revision()
    return first, revised(first, budget=weighing(coverage={"k": 3}), narrative={"method": "The <b>new</b> section."})


def test_the_revision_page_leads_to_the_marked_changes(two, pages):
    viewer = pages("viewer")
    assert "/compare/?before=WEIGH/1&amp;after=WEIGH/2" in viewer.get(two[1].get_absolute_url()).text
    page = viewer.get("/compare/?before=WEIGH/1&after=WEIGH/2").text
    assert "U rises by 50" in page
    assert "The coverage factor goes from 2 to 3." in page
    assert "The <del>method </del>section." in page
    assert "The <ins>&lt;b&gt;new&lt;/b&gt; </ins>section." in page
    assert "The assumptions section." not in page
    assert "The assumptions section." in viewer.get("/compare/?before=WEIGH/1&after=WEIGH/2&unchanged=on").text


def test_the_page_says_what_to_choose(two, pages):
    assert "Choose two revisions" in pages("viewer").get("/compare/?before=WEIGH/1").text
    assert "There is no revision WEIGH/9" in pages("viewer").get("/compare/?before=WEIGH/1&after=WEIGH/9").text


def test_two_procedures_by_api(two, examples, api):
    call = api("viewer")
    assert call("GET", "comparison/?before=WEIGH/1&after=WEIGH/2").json()["effect"]["ratio"] == pytest.approx(1.5)
    # ASME B89.7.3.2 gives 16.4 µm for the caliper and 0.48 µm for the gauge block.
    found = call("GET", "comparison/?before=GAUGE-BLOCK/1&after=CALIPER/1").json()
    assert found["effect"]["ratio"] == pytest.approx(16.4 / 0.48, rel=0.01)


@pytest.mark.parametrize("after", ["", "&after=WEIGH", "&after=WEIGH/9", "&after=WEIGH/" + "9" * 30])
def test_the_api_names_the_bad_side(two, api, after):
    response = api("viewer")("GET", f"comparison/?before=WEIGH/1{after}")
    assert (response.status_code, response.json()["errors"][0]["path"]) == (400, "after")


def test_a_recalibration_shows_in_the_sources(lab, pages):
    calibrated(balance := registered())
    first = approve(linked())
    calibrated(balance, on=balance.calibrations.get().calibrated_on.replace(month=9), amount=0.15)
    revised(first)
    page = " ".join(pages("viewer").get("/compare/?before=WEIGH/1&after=WEIGH/2").text.split())
    assert "from 0.100 g to 0.170 g" in page
    assert "<ins>C-2025-09-01" in page
