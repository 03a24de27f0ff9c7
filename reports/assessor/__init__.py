"""What an assessor asks for: comparisons, budget reports, recomputation and software validation."""
