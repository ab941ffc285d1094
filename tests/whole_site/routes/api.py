from tests.whole_site.roles import ANYONE, SIGNED_IN, SIGNER


def add_routes(add, d):
    add("api", "reference openapi", (), ANYONE)
    add("api", "tokens new_token", (), SIGNED_IN)
    add("api", "revoke_token", [d.token], SIGNER)  # Their own.
    # A session opens none of these. test_api_access.py goes through them with tokens.
    lists = "list_years list_facilities list_reports list_payments"
    add("api-v1", f"api-root calculate record_payment {lists}", (), set())
    add("api-v1", "get_year", ["2025"], set())
    add("api-v1", "get_facility", [d.facility], set())
    add("api-v1", "put_report", [d.facility, "2025"], set())
    add("api-v1", "get_report mark_ready get_package", [d.report], set())
    add("api-v1", "get_version", [d.report, 2], set())
