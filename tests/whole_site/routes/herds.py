from tests.whole_site.roles import SIGNED_IN, SIGNER


def add_routes(add, d):
    add("herds", "upload template", (), SIGNED_IN)
    add("herds", "preview columns sheet remarks choose_for_all start discard", [d.upload], SIGNER)
    add("herds", "row", [d.upload, 1], SIGNER)
