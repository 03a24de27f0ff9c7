from tests.access.rules.budgets import APPROVED
from tests.access.table import ADMINISTRATOR, ANYONE, AUTHOR, SIGNED_IN, Rule, form
from tests.support.records import named


def key(world):
    return [world.issued.pdf.key_id]


def token(world):
    return [world.token.pk]


RULES = {
    "api:docs": Rule(read=ANYONE),
    "api:account": Rule(),
    "api:password": form(SIGNED_IN),
    "api:person-list": form(ADMINISTRATOR),
    "api:person-detail": form(ADMINISTRATOR, lambda w: [named("viewer").pk]),
    "api:token-list": form(SIGNED_IN),
    "api:token-detail": form(ADMINISTRATOR, token),
    "api:token-revoke": form(ADMINISTRATOR, token),
    "api:signing-key-list": Rule(write=ADMINISTRATOR),
    "api:signing-key-own": Rule(write=ADMINISTRATOR),
    "api:signing-key-detail": Rule(key),
    "api:signing-key-certificate": Rule(key),
    "api:load-examples": Rule(write=ADMINISTRATOR),
    "api:copy-revision": Rule(APPROVED, write=AUTHOR),
}
