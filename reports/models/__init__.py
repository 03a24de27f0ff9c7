from reports.models.certificates import Certificate, Point
from reports.models.signed import SignedPdf, SigningKey

__all__ = ["Certificate", "Point", "SignedPdf", "SigningKey"]
