"""The pages and the API of remembered clients and items."""
