"""The laboratory, its people, their roles and their tokens."""
