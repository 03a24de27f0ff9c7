"""Uncertainty Lab: the Django project, and the two apps that all others stand on."""

__version__ = "0.1.0"
