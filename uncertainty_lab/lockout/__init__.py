"""Counting wrong passwords, in the database so that every process sees the same count."""
