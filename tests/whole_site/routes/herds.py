from tests.whole_site.roles import REVIEWERS, SIGNED_IN, SIGNER, STAFF


def add_routes(add, d):
    add("herds", "template", (), SIGNED_IN)
    add("herds", "upload answers", (), SIGNED_IN - STAFF | REVIEWERS)
    add(
        "herds",
        "preview columns sheet remarks choose_for_all start undo discard",
        [d.upload],
        SIGNER,
    )
    add("herds", "row", [d.upload, 1], SIGNER)
