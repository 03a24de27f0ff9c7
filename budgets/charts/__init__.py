"""Control samples, their charts, and the check of a budget against proficiency results."""
