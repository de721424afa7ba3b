"""Commands in processes of their own, for tests that send signals."""

import multiprocessing
import os
import signal
import sys
import time
from contextlib import contextmanager, suppress

import psutil

from rescreen.disk import digest_file

FORKS = multiprocessing.get_context("forkserver")  # pays once for the imports, which take seconds
FORKS.set_forkserver_preload(
    [
        "rescreen.flows.update",
        "prefect.flow_engine",
        "rescreen.expectations.run",
        "alembic.command",
        "rescreen.outputs.plots",
        "statsmodels.genmod.generalized_linear_model",
        "tests.support.processes",
    ]
)


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


@contextmanager
def run_module(log, *arguments, env):
    """Start `python -m …` with its output in log.out and log.err. Nothing of it outlives the block."""
    with log.with_suffix(".out").open("w") as out, log.with_suffix(".err").open("w") as err:
        command = [sys.executable, "-m", *map(str, arguments)]
        process = psutil.Popen(command, env=env, stdout=out, stderr=err, cwd=log.parent)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for one in [*process.children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    one.kill()
        process.wait()


def make_plain_environment(**extra):
    """A user's, without the settings of the tests' Prefect server."""
    ours = ("PREFECT", "DO_NOT_TRACK")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)} | extra


def fork_update(folder, step=None, number=signal.SIGKILL):
    """Start `rescreen update`, with its output in FOLDER.log. As it enters the step, it gets the signal, or hangs."""
    process = FORKS.Process(target=_update, args=[folder, step, number, dict(os.environ)], daemon=True)
    process.start()
    return process


def _update(folder, step, number, environment):
    from rescreen.cli.main import main

    def watch(frame, *_):
        if (frame.f_globals.get("__name__"), frame.f_code.co_name) == step:
            sys.settrace(None)
            os.kill(os.getpid(), number) if number else time.sleep(600)

    os.environ.update(environment)
    log = os.open(folder.with_suffix(".log"), os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    for stream in (1, 2):
        os.dup2(log, stream)
    sys.settrace(watch if step else None)
    sys.exit(main(["-C", str(folder), "update"]))


def hash_results(release):
    """All but the files that tell the time."""
    files = [*release.glob("*.parquet"), *release.rglob("*.csv")]
    return {file.relative_to(release).as_posix(): digest_file(file) for file in files}
