"""The time limit of a run, so that whatever hangs does not keep the workspace locked."""

import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import contextmanager

from rescreen.messages import msg
from rescreen.sources.fetch.job import start_thread
from rescreen.store import Store
from rescreen.tasks import ENDED
from rescreen.tasks.notify import notify, show_warnings

LAST_WORDS_S = 60


@contextmanager
def limit_time(store: Store, hours: float) -> Iterator[None]:
    """End the process if the block takes longer. No call that hangs can be unwound, and a kill harms no release."""
    timer = threading.Timer(min(hours * 3600, threading.TIMEOUT_MAX), _give_up, [store, hours])
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _give_up(store: Store, hours: float) -> None:
    reason = msg(
        "The update was ended after {hours:g} hours. See where in .rescreen/logs, or raise time_limit_hours.",
        hours=hours,
    )
    placed = store.releases.find_just_placed()
    status, number = (placed.state, placed.number) if placed else ("failed", None)
    print(reason, file=sys.stderr, flush=True)
    last_words = [  # each may hang too
        start_thread(store.record_run, status, number, (), reason),
        start_thread(lambda: show_warnings(notify(store.root, status, reason, number))),
        start_thread((store.private / ENDED).touch),
    ]
    wait(last_words, LAST_WORDS_S)
    os._exit({"published": 0, "held": 3}.get(status, 1))
