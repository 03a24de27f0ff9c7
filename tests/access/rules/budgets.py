from tests.access.table import APPROVER, AUTHOR, Rule, form

DRAFT, REVIEW, APPROVED = (lambda w, code=code: [code, 1] for code in ("DRAFT", "REVIEW", "WEIGH"))

RULES = {
    "procedures": Rule(),
    "procedure": Rule(lambda w: ["WEIGH"]),
    "revision": Rule(APPROVED),
    "new-procedure": form(AUTHOR),
    "procedure-details": form(AUTHOR, lambda w: ["DRAFT"]),
    "new-revision": form(AUTHOR, lambda w: ["WEIGH"]),
    "copy-revision": form(AUTHOR, APPROVED),
    "edit-revision": form(AUTHOR, DRAFT),
    "check-revision": Rule(DRAFT),
    "submit-revision": Rule(DRAFT, write=AUTHOR),
    "review-revision": form(APPROVER, REVIEW),
    "send-back-revision": form(APPROVER | AUTHOR, REVIEW),
    "withdraw-revision": form(APPROVER, APPROVED),
    "api:evaluate": Rule(),
    "api:procedure-list": Rule(write=AUTHOR),
    "api:procedure-detail": Rule(lambda w: ["DRAFT"], write=AUTHOR),
    "api:procedure-evaluate": Rule(lambda w: ["WEIGH"]),
    "api:revision-list": Rule(lambda w: ["WEIGH"], write=AUTHOR),
    "api:revision-detail": Rule(DRAFT, write=AUTHOR),
    "api:revision-check": Rule(DRAFT),
    "api:revision-submit": Rule(DRAFT, write=AUTHOR),
    "api:revision-approve": Rule(REVIEW, write=APPROVER),
    "api:revision-send-back": Rule(REVIEW, write=APPROVER | AUTHOR),
    "api:revision-withdraw": Rule(DRAFT, write=APPROVER | AUTHOR),
}
