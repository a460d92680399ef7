"""Every command of the project. Each installs what it needs, into a cache outside the checkout.

python tools/run.py COMMAND [--blender 4.2|4.5|5.2|all] [arguments for the command]
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("NUCC_CACHE") or Path.home() / ".cache" / "nucc")
WINDOW_SYSTEM = CACHE / "trixie"
# The Python that each wheel needs, and the wheel.
BLENDERS = {
    "4.2": ("3.11", ["bpy==4.2.23", "numpy<2"]),
    "4.5": ("3.11", ["bpy==4.5.18", "numpy<2"]),
    "5.2": ("3.13", ["bpy==5.2.6"]),
}
# The module that each command runs, and the extra of pyproject.toml that it needs.
COMMANDS = {
    "demo": ("examples.demo", None),
    "build": ("tools.extension", None),
    "test": ("pytest", "test"),
    "benchmark": ("benchmarks.report", "measure"),
    "pictures": ("tools.pictures.make", "measure"),
    "window": ("tools.window.session", "measure"),
}


def main() -> int:
    """Run one command, on each Blender that is asked for."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("command", choices=[*COMMANDS, "lint"])
    parser.add_argument("--blender", choices=[*BLENDERS, "all"], default="4.5")
    options, arguments = parser.parse_known_args()
    if options.command == "lint":
        return lint(environment("lint", "3.11", extra("lint")))
    if options.command == "window":
        check_window_needs()
    module, needs = COMMANDS[options.command]
    failed = False
    for version in BLENDERS if options.blender == "all" else [options.blender]:
        python_version, wheels = BLENDERS[version]
        python = environment(f"blender-{version}", python_version, wheels + extra(needs))
        # The window is Debian's Blender, which names itself. The wheel only builds its zip.
        if options.command != "window":
            print(f"== {options.command} on Blender {version}", flush=True)
        failed |= subprocess.call([python, "-m", module, *arguments], cwd=ROOT) != 0
    return int(failed)


def check_window_needs() -> None:
    """Stop before anything is downloaded if the window's Debian system cannot be had."""
    if sys.platform != "linux" or os.geteuid():
        sys.exit("This command runs a Debian system under chroot, so it needs Linux and root")
    if not (WINDOW_SYSTEM / "usr/bin/blender").exists() and not shutil.which("debootstrap"):
        sys.exit("This command unpacks a Debian system; install debootstrap first")


def lint(python: Path) -> int:
    """Ruff on all code, and mypy on the source."""
    failures = [
        subprocess.call([python, "-m", "ruff", *check], cwd=ROOT)
        for check in (["check"], ["format", "--check"])
    ]
    # mypy follows the relative imports only if the checkout has the package's name.
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder) / "nucc"
        for name in ("nucc_core", "nucc_addon"):
            shutil.copytree(ROOT / name, package / name)
        shutil.copy(ROOT / "__init__.py", package)
        options = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", CACHE / "mypy"]
        failures.append(subprocess.call([python, "-m", "mypy", *options, "nucc"], cwd=folder))
    return int(any(failures))


def extra(name: str | None) -> list[str]:
    """The requirements of one extra."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return project["optional-dependencies"][name] if name else []


def environment(name: str, python_version: str, requirements: list[str]) -> Path:
    """The Python of a virtual environment that has these requirements."""
    folder = CACHE / name
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        subprocess.run([*find_python(python_version), "-m", "venv", "--clear", folder], check=True)
    record = folder / "installed.txt"
    installed = set(record.read_text().splitlines()) if record.exists() else set()
    if not installed.issuperset(requirements):
        print(f"Installing {' '.join(requirements)} into {folder}", flush=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *requirements], check=True)
        record.write_text("\n".join(sorted(installed.union(requirements))))
    return python


def find_python(version: str) -> list[str]:
    """A command that starts this version of Python."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    candidates = [[sys.executable], [f"python{version}"], ["py", f"-{version}"]]
    candidates += [[str(path)] for path in pyenv.glob(f"versions/{version}.*/bin/python")]
    for command in candidates:
        if shutil.which(command[0]):
            answer = subprocess.run([*command, "--version"], capture_output=True, text=True)
            if answer.stdout.startswith(f"Python {version}."):
                return command
    sys.exit(f"This Blender's wheel needs Python {version}; install it and put it on the PATH")


if __name__ == "__main__":
    sys.exit(main())
