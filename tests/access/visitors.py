"""A real server on loopback, and its visitors."""

import json
import threading
import time
from contextlib import contextmanager

import httpx
import uvicorn
from websockets.sync.client import connect

from cradlegraph.api.http.app import create_app
from cradlegraph.api.http.listening import address_of, listen

PASSWORD = "correct horse battery"
CSRF = "Cradlegraph-CSRF"


@contextmanager
def serving(workspace, **options):
    """Gives its address, with no slash at the end."""
    app = create_app(workspace, **options)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning"))
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        address = address_of(listener).rstrip("/")
        thread.start()
        try:
            yield address
        finally:
            server.should_exit = True
            thread.join()


def forget_accounts(graph):
    """Any account would end local mode for the other tests."""
    graph.write("MATCH (n:Account|Session|Token|Throttle) DETACH DELETE n")


def codes(answer):
    return {error["extensions"]["code"] for error in answer.get("errors", ())}


class Visitor(httpx.Client):
    def __init__(self, address, **options):
        # Plain HTTP, so it need not load certificates.
        super().__init__(base_url=address, timeout=300, trust_env=False, verify=False, **options)

    def sign_in(self, name, password=PASSWORD, **options):
        response = self.post("/session", json={"name": name, "password": password}, **options)
        if response.is_success:
            self.headers[CSRF] = response.json()["csrf"]
        return response

    def who(self):
        about = self.get("/session").raise_for_status().json()
        return about["account"], about["role"]

    def ask(self, query, **variables):
        return self.post("/graphql", json={"query": query, "variables": variables}).json()

    def data(self, query, **variables):
        answer = self.ask(query, **variables)
        assert "errors" not in answer, answer["errors"]
        return answer["data"]

    def change(self, call):
        """The codes of a mutation's errors."""
        return codes(self.ask(f"mutation {{ {call} }}"))

    def watch(self, query, origin=None):
        """Yields each answer to a subscription."""
        sent = self.build_request("GET", "/graphql")
        with connect(
            str(sent.url.copy_with(scheme="ws")),
            subprotocols=["graphql-transport-ws"],
            additional_headers={
                name: sent.headers[name]
                for name in ("cookie", "authorization")
                if name in sent.headers
            },
            origin=origin,
            proxy=None,
        ) as socket:
            socket.send(json.dumps({"type": "connection_init"}))
            assert json.loads(socket.recv(120))["type"] == "connection_ack"
            socket.send(json.dumps({"type": "subscribe", "id": "1", "payload": {"query": query}}))
            while (message := json.loads(socket.recv(300)))["type"] == "next":
                yield message["payload"]
            if message["type"] == "error":
                yield {"data": None, "errors": message["payload"]}

    def finish(self, job):
        query = "query($id: String!) { job(id: $id) { state error { code message } } }"
        while (found := self.data(query, id=job)["job"])["state"] == "RUNNING":
            time.sleep(0.05)
        return found
