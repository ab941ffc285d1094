def add_routes(add, d):
    """With no provider set, they are not there for anyone."""
    add("", "openid_connect_login openid_connect_callback", ["agency"], set())
