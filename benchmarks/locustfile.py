"""One farm on deadline day. `benchmarks.load` writes the plan and reads the outcome."""

import json
import random
import time
from pathlib import Path
from typing import Any

from locust import FastHttpUser, between, events, task
from lxml import html

TOKEN = "a" * 32
LAST_SECONDS = 20

farms: list[dict[str, Any]] = []
acknowledged: dict[int, int] = {}
errors: list[str] = []


@events.init_command_line_parser.add_listener
def add_arguments(parser: Any) -> None:
    parser.add_argument("--plan")
    parser.add_argument("--outcome")


@events.test_start.add_listener
def read_plan(environment: Any) -> None:
    plan = json.loads(Path(environment.parsed_options.plan).read_text())
    started, span = time.monotonic(), plan["seconds"] - LAST_SECONDS
    for position, farm in enumerate(plan["farms"], start=1):
        farms.append(farm | {"signs_at": started + span * position / len(plan["farms"])})
    random.Random(0).shuffle(farms)


@events.request.add_listener
def note_error(name: str, exception: Exception | None, **details: Any) -> None:
    if exception:
        errors.append(f"{name}: {exception!r}")


@events.user_error.add_listener
def note_crash(exception: Exception, **details: Any) -> None:
    errors.append(repr(exception))


@events.quitting.add_listener
def write_outcome(environment: Any) -> None:
    requests = {
        entry.name: {"count": entry.num_requests, "p95": entry.get_response_time_percentile(0.95)}
        for entry in environment.stats.entries.values()
    }
    outcome = {"requests": requests, "errors": errors, "acknowledged": acknowledged}
    Path(environment.parsed_options.outcome).write_text(json.dumps(outcome))


class Farm(FastHttpUser):
    wait_time = between(2, 10)

    def on_start(self) -> None:
        self.farm = farms.pop()
        self.chance = random.Random(self.farm["report"])
        self.signed = False
        self.questions: dict[str, str] = {}
        self.answered = False
        self.worksheet: dict[str, str] = {}
        cookies = f"sessionid={self.farm['session']}; csrftoken={TOKEN}"
        self.headers = {"Cookie": cookies, "X-CSRFToken": TOKEN}

    @task
    def act(self) -> None:
        wait = self.farm["signs_at"] - time.monotonic()
        if self.signed or (wait > 0 and self.chance.random() < 0.5):
            self.get("view a page", self.chance.choice(self.farm["pages"]))
        elif wait > 0:
            self.edit()
        elif self.farm.pop("prints", False):
            self.get("print a draft", self.farm["package"])
        else:
            self.submit()

    def edit(self) -> None:
        """The short path's next request: the questions, then the worksheet, then its counts."""
        if not self.questions:
            self.questions = _values(self.form("view a page", self.farm["questions"]))
        elif not self.answered:
            self.answered = self.send("save the questions", "questions", self.questions, "/herd/")
        elif not self.worksheet:
            self.worksheet = _values(self.form("view a page", self.farm["worksheet"]))
        else:
            self.type_a_count()

    def type_a_count(self) -> None:
        count = self.chance.randint(900, 1100)
        fields = self.worksheet | {"milking_cows": str(count)}
        headers = self.headers | {"HX-Request": "true"}
        with self.client.post(
            self.farm["worksheet"],
            data=fields,
            headers=headers,
            name="save the worksheet",
            catch_response=True,
        ) as answer:
            if "Saved at" in (answer.text or ""):
                acknowledged[self.farm["report"]] = count
                saved: Any = html.fromstring(answer.text)
                self.worksheet["seen"] = saved.get_element_by_id("id_seen").value
            else:
                answer.failure(f"not saved: {answer.status_code}")

    def submit(self) -> None:
        """Check the answers, confirm those that were copied, explain every warning, and sign."""
        form = self.form("open the signing page", self.farm["submit"])
        fields = _values(form) | {box.name: "An invented reason." for box in form.iter("textarea")}
        fields |= {
            "check-confirmed": form.get_element_by_id("id_check-confirmed").get("value"),
            "declared": "on",
            "name": self.farm["name"],
            "password": self.farm["password"],
            "sign": "",
        }
        self.signed = self.send("submit", "submit", fields, "/versions/1/")

    def send(self, name: str, page: str, fields: dict[str, str], leads_to: str) -> bool:
        with self.client.post(
            self.farm[page],
            data=fields,
            headers=dict(self.headers),
            name=name,
            allow_redirects=False,
            catch_response=True,
        ) as answer:
            accepted = leads_to in (answer.headers or {}).get("Location", "")
            if not accepted:
                answer.failure(f"not accepted: {answer.status_code}")
            return accepted

    def get(self, name: str, path: str) -> Any:
        return self.client.get(path, headers=dict(self.headers), name=name, allow_redirects=False)

    def form(self, name: str, path: str) -> Any:
        page: Any = html.fromstring(self.get(name, path).text)
        return page.xpath("//form[.//input[@name='seen']]")[0]


def _values(form: Any) -> dict[str, str]:
    return dict(form.form_values())
