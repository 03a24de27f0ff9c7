"""A PAdES certification signature that allows no change."""

import warnings
from functools import lru_cache
from io import BytesIO

from cryptography.utils import CryptographyDeprecationWarning

with warnings.catch_warnings():
    # pyHanko imports DSA, which we never use.
    warnings.simplefilter("ignore", CryptographyDeprecationWarning)
    from pyhanko.keys import load_certs_from_pemder_data, load_private_key_from_pemder_data
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko.sign.timestamps import TimeStamper
    from pyhanko_certvalidator.registry import SimpleCertificateStore


@lru_cache(maxsize=2)
def _signer(private_key: bytes, chain: str) -> signers.SimpleSigner:
    certificates = list(load_certs_from_pemder_data(chain.encode()))
    store = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    store.register_multiple(certificates)
    key = load_private_key_from_pemder_data(private_key, passphrase=None)
    return signers.SimpleSigner(certificates[0], key, store)


def certify(pdf: bytes, private_key: bytes, chain: str, reason: str, stamper: TimeStamper | None = None) -> bytes:
    """The signature has no stamp on the page: pyHanko's would need an unembedded font, which PDF/A forbids."""
    metadata = signers.PdfSignatureMetadata(
        field_name="Certification",
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
        reason=reason,
    )
    signed, writer = BytesIO(), IncrementalPdfFileWriter(BytesIO(pdf))
    signers.sign_pdf(writer, metadata, _signer(private_key, chain), timestamper=stamper, output=signed)
    return signed.getvalue()
