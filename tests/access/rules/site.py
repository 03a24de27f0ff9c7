from budgets.reviews import services as reviews
from tests.access.table import ADMINISTRATOR, ANYONE, APPROVER, SIGNED_IN, Rule, form
from tests.support.records import named
from tests.support.samples import PASSWORD
from uncertainty_lab.accounts import people, tokens
from uncertainty_lab.site import firstrun


def prepare(world):
    # Its owner is none of the people whom the tests act as, since everyone may see and revoke their own.
    owner = people.add(named("admin"), username="lims", name="Example LIMS", roles=["viewer"], password=PASSWORD)
    world.token = tokens.find(tokens.create(None, owner, "LIMS"))
    reviews.sign(named("approver"), world.approved, PASSWORD, "Nothing has changed.")


def client(world):
    return [world.issued.filing.client_id]


RULES = {
    "home": Rule(),
    "search": Rule(query="?q=e"),
    "periodic-reviews": Rule(),
    "periodic-review": Rule(lambda w: ["WEIGH"], write=APPROVER),
    "clients": Rule(),
    "client": Rule(client),
    "client-offers": Rule(),
    "item-offers": Rule(),
    "api:home": Rule(),
    "api:search": Rule(query="?q=e"),
    "api:periodic-review-list": Rule(write=APPROVER),
    "api:review-schedule-list": Rule(),
    "api:client-list": Rule(),
    "api:client-detail": Rule(client),
    "api:client-item-list": Rule(client),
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
