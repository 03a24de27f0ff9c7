"""A throwaway certification authority."""

from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa


def _name(text):
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])


def certified_key(subject, life=timedelta(days=365), purposes=()):
    """A private key, its certificate, and the authority's certificate."""
    root_key, key = rsa.generate_private_key(65537, 2048), rsa.generate_private_key(65537, 2048)
    now, issuer = datetime.now(UTC), _name("Example Authority")

    def start(name, public, end):
        return x509.CertificateBuilder(issuer, name, public, x509.random_serial_number(), now - timedelta(days=1), end)

    root = start(issuer, root_key.public_key(), now + timedelta(days=999))
    root = root.add_extension(x509.BasicConstraints(True, None), True)
    own = start(_name(subject), key.public_key(), now + life)
    own = own.add_extension(x509.KeyUsage(True, True, *[False] * 7), True)
    if purposes:
        own = own.add_extension(x509.ExtendedKeyUsage(purposes), True)
    return key, own.sign(root_key, hashes.SHA256()), root.sign(root_key, hashes.SHA256())
