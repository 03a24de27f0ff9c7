import pytest

from tests.support.records import approved_revision, issued_certificate


@pytest.fixture
def certificate(lab):
    approved_revision()
    return issued_certificate()
