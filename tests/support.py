"""What tests of every layer share."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import ode

ROOT = Path(__file__).parent.parent


def reference(name):
    """A table of outside numbers from tests/reference."""
    return pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv")


def command_line(*arguments):
    return [sys.executable, "-m", "trajcat", *map(str, arguments)]


def environment(**extra):
    return os.environ | {"PYTHONPATH": f"{ROOT}{os.pathsep}{ROOT / 'tests' / 'startup'}"} | extra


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
        x, y, z, *velocity = state.tolist()
        pull = -gm / (x * x + y * y + z * z) ** 1.5
        return [*velocity, pull * x, pull * y, pull * z]

    gm, state = float(gm), np.concatenate([position_km, velocity_km_s]).astype(float)
    if seconds:
        # `solve_ivp` has the same method, but takes its steps in Python.
        solver = ode(rates).set_integrator("dop853", rtol=1e-13, atol=1e-13, nsteps=1_000_000)
        state = solver.set_initial_value(state).integrate(seconds)
        assert solver.successful()
    return state[:3], state[3:]
