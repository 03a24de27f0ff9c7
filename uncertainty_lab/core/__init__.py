"""Small parts that every app uses: errors, numbers, JSON, sealed rows, form and API plumbing."""
