"""The built wheel, installed away from the checkout, with nowhere to cache compiled code."""

import os
import subprocess
import sys

from tests.support import ROOT

# The installed command, several times in one process, since each process would compile all that it needs.
COMMANDS = """
import runpy, sys, trajcat
print(trajcat.__file__)
program, *commands = sys.argv[1:]
for command in commands:
    sys.argv = [program, *command.split()]
    try:
        runpy.run_path(program, run_name="__main__")
    except SystemExit as ending:
        assert not ending.code, command
"""


def test_the_main_job_and_a_report_run_from_the_wheel(tmp_path):
    def run(*command, **options):
        done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
        return done

    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=ROOT)
    [wheel], site = tmp_path.glob("*.whl"), tmp_path / "site"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-compile",
        "--target",
        site,
        wheel,
    )
    assert (site / "trajcat" / "py.typed").exists()

    # Nothing can be made under a file, even by root; Numba's fall-backs are closed the same way.
    (tmp_path / "closed").touch()
    for package in site.rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    closed = dict.fromkeys(("XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "closed"))
    environment = os.environ | closed | {"PYTHONPATH": str(site)}
    commands = "generate mars 2026", "periods earth-mars-2026 --vehicle vulcan-vc2", "report earth-mars-2026"
    printed = run(sys.executable, "-c", COMMANDS, site / "bin" / "trajcat", *commands, env=environment).stdout
    assert printed.startswith(str(site))
    assert "9.183" in printed
    assert "4803.6" in printed
    assert "2026-10-31" in (tmp_path / "earth-mars-2026.html").read_text("utf-8")
    assert not list(site.rglob("*.nbi"))
