"""Help with building a budget: influences, thermal rows, sensitivities, what-if, and U over the range."""
