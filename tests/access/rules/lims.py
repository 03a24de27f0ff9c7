from tests.access.table import Rule

RULES = {"api:events": Rule()}
