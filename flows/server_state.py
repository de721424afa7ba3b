"""Asking a Prefect server whether it is up, and whether it has recorded a run."""

import time
from collections.abc import Callable
from contextlib import suppress

import requests

STARTUP_SECONDS = 180


def await_server(url: str, is_alive: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + STARTUP_SECONDS
    while is_alive() and time.monotonic() < deadline:
        if is_answering(url):
            return True
        time.sleep(0.1)
    return False


def await_records(url: str) -> None:
    """Task states travel as events, which the server writes some time after it has got them."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    EventsWorker.drain_all(timeout=10)
    APILogWorker.drain_all(timeout=10)
    newest, deadline = None, time.monotonic() + 10
    with suppress(requests.RequestException):
        while time.monotonic() < deadline:
            earlier = newest
            reply = _ask(f"{url}/task_runs/filter", {"sort": "EXPECTED_START_TIME_DESC", "limit": 1})
            reply.raise_for_status()
            newest = reply.json()
            if newest == earlier and all(task["end_time"] for task in newest):
                return
            time.sleep(0.25)


def is_answering(url: str, is_private: bool = True) -> bool:
    with suppress(requests.RequestException):
        return _ask(f"{url.rstrip('/')}/health", is_private=is_private).status_code < 500
    return False


def _ask(url: str, query: object = None, is_private: bool = True) -> requests.Response:
    with requests.Session() as session:
        session.trust_env = not is_private  # no proxy stands between us and our own server
        return session.request("POST" if query else "GET", url, json=query, timeout=20)
