"""The register of instruments and reference standards, with their calibrations."""
