"""Proof that nothing has changed: the check of all records, and each certificate's public page."""
