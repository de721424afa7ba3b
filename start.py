"""Install rescreen into .venv and run the demo, on any system: python start.py [DIR]"""

import os
import subprocess
import sys
import time
from pathlib import Path

CLONE = Path(__file__).resolve().parent
VENV = CLONE / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
ACTIVATE = PROGRAMS / "activate" if os.name == "nt" else f"source {PROGRAMS / 'activate'}"


def run(*command: object, folder: Path = CLONE) -> None:
    if status := subprocess.call([str(word) for word in command], cwd=folder):
        sys.exit(status)


def install() -> None:
    """Install the tested versions, unless this script or make has done so since they last changed."""
    changed = max((CLONE / name).stat().st_mtime for name in ("pyproject.toml", "requirements.lock"))
    if any(note.exists() and note.stat().st_mtime >= changed for note in (VENV / "started", VENV / "installed")):
        return
    print(f"Installing into {VENV}. That takes a few minutes.", flush=True)
    python = PROGRAMS / "python"
    run(sys.executable, "-m", "venv", VENV)
    run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "uv")
    # Git for Windows and zip files make no links, and then the package is whole only as a copy.
    has_links = (CLONE / "src/rescreen/flows").is_dir()
    package = ["--editable", "."] if has_links else ["--reinstall-package", "rescreen", "."]
    run(python, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "-c", "requirements.lock", *package)
    if has_links:
        (VENV / "started").touch()


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("rescreen needs Python 3.11 or newer. Get it from python.org, and run this again.")
    install()
    folder = sys.argv[1:] or [time.strftime("demo-%Y%m%d-%H%M%S") if Path("demo").exists() else "demo"]
    run(PROGRAMS / "rescreen", "demo", *folder, folder=Path.cwd())
    print(f"First make rescreen a command of this shell: {ACTIVATE}")


if __name__ == "__main__":
    main()
