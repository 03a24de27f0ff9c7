from tests.access.table import ADMINISTRATOR, ANYONE, SIGNED_IN, Rule, form
from tests.support.records import named
from uncertainty_lab.accounts import tokens
from uncertainty_lab.site import firstrun


def prepare(world):
    tokens.create(None, named("admin"), "LIMS")
    world.token = named("admin").tokens.get()


RULES = {
    "home": Rule(),
    "health": Rule(read=ANYONE),
    "setup": Rule(lambda w: [firstrun.link_token()], ANYONE),
    "sign-in": Rule(read=ANYONE),
    "sign-out": Rule(read=ANYONE),
    "account": form(SIGNED_IN),
    "password": form(SIGNED_IN),
    "revoke-token": Rule(lambda w: [w.token.pk], write=ADMINISTRATOR),
    "load-examples": Rule(write=ADMINISTRATOR),
    "laboratory": form(ADMINISTRATOR),
    "people": form(ADMINISTRATOR),
    "new-person": form(ADMINISTRATOR),
    "person": form(ADMINISTRATOR, lambda w: [named("viewer").pk]),
    "api:schema": Rule(read=ANYONE),
    "api:laboratory": form(ADMINISTRATOR),
}
