"""The one private part of Prefect that we use. Without it, the UI may miss a run's last task states."""

from contextlib import suppress


def flush_events() -> None:
    """Send the events that are still queued. Prefect does so only at exit, when our server is gone."""
    with suppress(ImportError, AttributeError, TypeError):
        from prefect.events.worker import EventsWorker

        EventsWorker.drain_all(timeout=10)
