"""Backing up a whole installation to one file, and restoring it on either database (docs/backup.md)."""
