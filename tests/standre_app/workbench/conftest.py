import html
import json
import re

import httpx
import pytest

import standre
from tests.machine import PATIENCE_SECONDS


class Client:
    """Talks to a workbench as its page does."""

    def __init__(self, address):
        self.address = address
        self.origin, self.token = address.split("/?token=")
        self.http = httpx.Client(
            base_url=self.origin,
            params={"token": self.token},
            timeout=PATIENCE_SECONDS,
            trust_env=False,
        )

    def page(self, name, **query):
        return self.http.get(f"/{name}", params=query).raise_for_status().text

    def act(self, page, action, form=None, id="", **query):
        asked = {"action": action, "id": id or action, "form": form or {}}
        answer = self.http.post(f"/{page}", params=query, json=asked).raise_for_status().json()
        return answer.get("html", "")

    def edit(self, page, place, text, **query):
        field = json.dumps(place)
        return self.act(page, "edit", {field: text}, field, **query)

    def es(self):
        self.http.post("/figures").raise_for_status()
        return re.search(r'id="es">(.*?)<', self.page("keep"))[1]

    def review(self, subject, rationale="As discussed."):
        """The page that shows a change, and the form that writes it, if it has one."""
        shown = self.act("keep", "review", {"subject": subject, "rationale": rationale})
        form = re.search(r"""data-action="write".*?data-form='(.*?)'""", shown)
        return shown, form and json.loads(form[1])

    @staticmethod
    def messages(page):
        return [html.unescape(m) for m in re.findall(r'class="message".*?>(.*?)</p>', page) if m]


@pytest.fixture
def serve():
    """Start a workbench in this process, and get a client for it."""
    started = []

    def start(case, out):
        workbench = standre.serve(case, out, browser=False, wait=False)
        started.append((workbench, Client(workbench.address)))
        return started[-1][1]

    yield start
    for workbench, client in started:
        client.http.close()
        workbench.stop()


@pytest.fixture
def bench(space, serve):
    """The workbench of the worked case, which has one run."""
    return serve(space.case, space.out)
