"""Contributors that take their figure from another record. `links.PROVIDERS` lists the kinds of record."""
