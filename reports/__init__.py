"""Certificates and reports: their records, their PDFs and their signatures."""
