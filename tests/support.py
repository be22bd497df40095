"""What tests of every layer share."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

ROOT = Path(__file__).parent.parent


def reference(name):
    """A table of outside numbers from tests/reference."""
    return pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv")


def command_line(*arguments):
    return [sys.executable, "-m", "trajcat", *map(str, arguments)]


def environment(**extra):
    return os.environ | {"PYTHONPATH": str(ROOT)} | extra


def run_python(script, **extra_environment):
    """A user's script in a process of its own. Gives what it printed."""
    Path("script.py").write_text(script)
    done = subprocess.run(
        [sys.executable, "script.py"],
        env=environment(**extra_environment),
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    return done


def run_trajcat(*arguments, **extra_environment):
    """The real command in a process of its own."""
    return subprocess.run(
        command_line(*arguments),
        env=environment(**extra_environment),
        capture_output=True,
        text=True,
        timeout=600,
    )


def needs(is_there, what):
    """Skip without a part that a developer's machine may lack. CI must have it."""
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@contextmanager
def without_privilege():
    """Permissions bind anyone but root."""
    user = os.getuid()
    if not user:
        os.setresuid(65534, 65534, 0)
    try:
        yield
    finally:
        if not user:
            os.setresuid(0, 0, 0)


def fly(gm, position_km, velocity_km_s, seconds):
    """Integrate Newton's law numerically: a propagator that shares nothing with trajcat's conics."""

    def rates(_, state):
        return np.concatenate([state[3:], -gm * state[:3] / np.linalg.norm(state[:3]) ** 3])

    start = np.concatenate([position_km, velocity_km_s])
    end = solve_ivp(rates, (0, seconds), start, method="DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    return end[:3], end[3:]
