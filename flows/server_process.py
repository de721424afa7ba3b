"""The private Prefect server. It ends when its input closes, so even a killed run leaves none behind."""

import gc
import os
import sys
import threading
from functools import partial

import uvicorn


def serve(host: str, port: int, has_ui: bool) -> None:
    app = partial(create_app, has_ui)
    config = uvicorn.Config(app, host, port, factory=True, log_level="error", timeout_graceful_shutdown=5)
    server = uvicorn.Server(config)
    # On Windows, no library can be loaded while a thread waits on standard input, so the pipe is moved aside.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_input, args=[server, pipe], daemon=True).start()
    server.run()
    os._exit(0)  # the database is closed, and unloading Prefect takes seconds


def create_app(has_ui: bool) -> object:
    from prefect.server.api.server import create_app
    from starlette.responses import JSONResponse
    from starlette.routing import Route

    app = create_app(ephemeral=not has_ui, final=True)  # ephemeral: no UI or scheduler, but it records tasks
    # Some pages of the UI would have the server fetch catalogues from GitHub. No setting stops that.
    app.routes.insert(0, Route("/api/collections/views/{view}", lambda _: JSONResponse({})))
    gc.freeze()
    gc.enable()
    return app


def _end_with_input(server: uvicorn.Server, pipe: int) -> None:
    os.read(pipe, 1)
    if not server.started:
        os._exit(0)
    server.should_exit = True


if __name__ == "__main__":
    gc.disable()  # until Prefect is loaded, which collections slow down
    serve(sys.argv[1], int(sys.argv[2]), sys.argv[3] == "ui")
