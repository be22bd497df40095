"""Completion in a real shell, from the script that trajcat prints."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import environment, needs
from trajcat.api.table import find_command
from trajcat.cli.completion import suggestions

SCRIPT = """
eval "$(_TRAJCAT_COMPLETE=source_bash trajcat)"
read -r _ _ _ _ completer _ <<< "$(complete -p trajcat)"
for line in "$@"; do
    COMP_WORDS=($line); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    $completer trajcat; echo "${COMPREPLY[@]}"
done
"""


def test_bash_completes_commands_flags_values_and_stored_names(missions):
    needs(shutil.which("bash"), "bash")
    expected = {
        "trajcat ro": "round-trips",
        "trajcat generate --max": "--max-c3",
        "trajcat generate ma": "mars",
        f"trajcat search --db {missions} ve": "venus65",
        f"trajcat parking --db {missions} --catalog ve": "venus65",
        "trajcat search ve": "",
    }
    done = subprocess.run(
        ["bash", "-c", SCRIPT, "bash", *expected],
        env=environment(PATH=f"{Path(sys.executable).parent}:/usr/bin:/bin"),
        capture_output=True,
        text=True,
    )
    assert (done.stdout.splitlines(), done.stderr) == (list(expected.values()), "")
    assert not list(Path().iterdir())  # no database is made by asking


@pytest.mark.parametrize(
    ("command", "option", "offer"),
    [
        ("search", "rank", "delivered_mass_kg"),
        ("launch", "site", "kourou"),
        ("generate", "frame", "of-date"),
        ("search", "vehicle", "vulcan-vc2"),
        ("round-trips", "parking", "apo_twist"),
        ("flybys", "rank", "turn_deg"),
        ("survey", "rank", "total_dv_km_s"),
        ("export", "table", "minimum_energy"),
        ("plot", "figure", "orbits"),
        ("plot", "colour", "dla_deg"),
    ],
)
def test_values_offered(command, option, offer):
    assert offer in suggestions(find_command(command).options[option])()
