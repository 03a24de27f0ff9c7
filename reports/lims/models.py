from django.db import models

from uncertainty_lab.core.jsontext import JSONTextField


class Outcome(models.Model):
    """The first answer to a request with an Idempotency-Key. Not a record: it expires, and is not audited."""

    #: A hash of the person and their key.
    name = models.CharField(max_length=64, primary_key=True)
    #: A hash of the route and the body, less any password or passphrase.
    fingerprint = models.CharField(max_length=64)
    #: Of the token that asked. A narrower one is not shown the answer.
    scopes = JSONTextField(null=True)
    created_at = models.DateTimeField(db_index=True)
    status = models.PositiveSmallIntegerField()
    headers = JSONTextField()
    #: Compressed with zlib.
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Outcome {self.name[:8]}"
