"""A program that calls the API with someone's token."""

import json
from uuid import uuid4

from django.test import Client

from api.tokens import create_token

ROOT = "/api/v1/"


def token_for(user, read_only=False):
    return create_token(user, uuid4().hex, read_only=read_only, days=7)


class Caller:
    def __init__(self, user, read_only=False):
        self.secret = user and token_for(user, read_only)
        headers = {"Authorization": f"Bearer {self.secret}"} if user else {}
        self.client = Client(headers=headers, enforce_csrf_checks=True)

    def send(self, method, path, body=b"", **headers):
        """A header is named as a keyword: `if_match`."""
        content = body if isinstance(body, bytes | str) else json.dumps(body)
        url = path if path.startswith(("/", "http")) else ROOT + path
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        return self.client.generic(method, url, content, "application/json", headers=headers)

    def get(self, path, **headers):
        return self.send("GET", path, **headers)

    def post(self, path, body=b"", **headers):
        return self.send("POST", path, body, **headers)

    def put(self, path, body, **headers):
        return self.send("PUT", path, body, **headers)

    def read(self, path):
        response = self.get(path)
        assert response.status_code == 200, response.content
        return response.json()

    def ids(self, path):
        """Of every row on every page."""
        found = []
        while path:
            page = self.read(path)
            found, path = found + [int(row["id"]) for row in page["results"]], page["next"]
        return found


def faults(response, status):
    """The causes of a well-formed error, by place."""
    assert response.status_code == status, response.content
    assert response["Content-Type"] == "application/problem+json"
    assert int(response["Content-Length"]) == len(response.content)
    problem = response.json()
    assert problem["status"] == status
    assert problem["detail"]
    return {fault["place"]: fault["cause"] for fault in problem["errors"]}
