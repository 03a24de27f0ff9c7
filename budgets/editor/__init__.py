"""The budget editor: form fields on one side, the budget document on the other."""
