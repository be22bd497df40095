"""One orbit written in each format, and the real files of the MPC and JPL where they are at hand."""

import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import degrees
from pathlib import Path

import pytest

from tests.support import ROOT
from trajcat.bodies.elements.read import read_elements

AU_KM = 149597870.7
GAUSS = 0.01720209895


def sample(name):
    path = ROOT.parent / "shared" / "samples" / name
    if not path.exists():
        pytest.skip("the sample orbit files are absent")
    return path


def save(text, name="orbits.txt"):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return Path(name)


def load(text):
    """The rows of `elements` that a file with this text gives."""
    return read_elements(save(text)).orbits.table.to_pandas()


@dataclass(frozen=True)
class Orbit:
    name: str = "(433) Eros"
    q: float = 1.133421
    e: float = 0.222741
    i: float = 10.8287
    node: float = 304.3028
    peri: float = 178.8453
    tp: float = 2461088.8331
    epoch: float = 2461200.5  # 2026-06-09

    @property
    def a(self):
        return self.q / (1 - self.e) if self.e != 1 else None

    @property
    def m(self):
        if self.e == 1:
            return None
        m = degrees(GAUSS * (self.epoch - self.tp) / abs(self.a) ** 1.5)
        return m % 360 if self.e < 1 else m


def _calendar(jd):
    date = datetime(2000, 1, 1) + timedelta(days=jd - 2451544.5)
    return date.year, date.month, date.day + (jd - 0.5) % 1


def mpcorb(o, packed="00433"):
    year, month, day = _calendar(o.epoch)
    digits = "0123456789ABCDEFGHIJKLMNOPQRSTUV"
    epoch = f"{digits[year // 100]}{year % 100:02}{digits[month]}{digits[int(day)]}"
    row = (
        f"{packed:7} 11.16  0.15 {epoch} {o.m:9.5f}  {o.peri:9.5f}  {o.node:9.5f}  {o.i:9.5f}  {o.e:9.7f} "
        f"{degrees(GAUSS / o.a**1.5):11.8f} {o.a:11.7f}"
    )
    return f"{row:166}{o.name:28}20260101\n"


def comet_els(o):
    epoch = "{}{:02}{:02.0f}".format(*_calendar(o.epoch))
    return (
        "    CK26A010  {:4} {:02} {:7.4f}".format(*_calendar(o.tp))
        + f" {o.q:9.6f}  {o.e:8.6f}  {o.peri:8.4f}  {o.node:8.4f}  {o.i:8.4f}  {epoch}  11.0  4.0  {o.name:56} MPC 1\n"
    )


def mpc_json(o):
    keys = {"e": o.e, "a": o.a, "i": o.i, "Node": o.node, "Peri": o.peri, "M": o.m, "Epoch": o.epoch}
    return json.dumps([{"Name": o.name, **keys, "Tp": o.tp, "Perihelion_dist": o.q}], indent=1)


def mpc_comet_json(o):
    keys = {"e": o.e, "Perihelion_dist": o.q, "i": o.i, "Node": o.node, "Peri": o.peri}
    keys |= zip(
        ("Year_of_perihelion", "Month_of_perihelion", "Day_of_perihelion"), _calendar(o.tp), strict=True
    )
    keys |= zip(("Epoch_year", "Epoch_month", "Epoch_day"), map(int, _calendar(o.epoch)), strict=True)
    return json.dumps([{"Designation_and_name": o.name, **keys}])


def _jpl_values(o):
    values = {"e": o.e, "a": o.a, "q": o.q, "i": o.i, "om": o.node, "w": o.peri, "ma": o.m, "tp": o.tp}
    return {
        name: None if value is None else repr(value).replace("0.", ".", 0 < value < 1)
        for name, value in values.items()
    }


def look_up(o):
    elements = [{"name": name, "value": value} for name, value in _jpl_values(o).items()]
    orbit = {"epoch": str(o.epoch), "equinox": "J2000", "elements": elements}
    return json.dumps({"object": {"fullname": o.name}, "orbit": orbit})


def query_json(o):
    values = {"full_name": f"  {o.name}", "epoch": o.epoch, **_jpl_values(o)}
    return json.dumps({"fields": list(values), "data": [list(values.values())]})


def query_csv(*orbits):
    rows = (f'"  {o.name}",{o.epoch},{",".join(v or "" for v in _jpl_values(o).values())}\n' for o in orbits)
    return "full_name,epoch,e,a,q,i,om,w,ma,tp\n" + "".join(rows)


def horizons(*orbits, csv=True, units="AU-D", centre="Sun (10)", frame="Ecliptic of J2000.0"):
    scale = 1 if units == "AU-D" else AU_KM
    rows = []
    for o in orbits:
        values = {"EC": o.e, "QR": o.q * scale, "IN": o.i, "OM": o.node, "W ": o.peri, "Tp": o.tp}
        values |= {"MA": o.m or 0.0, "A ": o.a * scale if o.a else 9.999999999999998e99}
        cells = [f"{value: .15E}" if csv else f"{label}={value: .15E}" for label, value in values.items()]
        date = f"{o.epoch:.9f}{',' if csv else ' ='} A.D. 2026-Jun-09 00:00:00.0000"
        rows.append(
            ", ".join([date, *cells, ""])
            if csv
            else f"{date} TDB\n {' '.join(cells[:4])}\n {' '.join(cells[4:])}"
        )
    lines = [
        "  EPOCH=  2450000.5 ! other elements\n   EC= .5  QR= 2.5   TP= 2450001.5",
        f"Target body name: {orbits[0].name}    {{source: JPL#1}}",
        f"Center body name: {centre}    {{source: DE441}}\nCenter-site name: BODY CENTER",
        f"Output units    : {units}, deg, Julian Day Number (Tp)",
        f"Output type     : GEOMETRIC osculating elements\nReference frame : {frame}",
        " JDTDB, Calendar Date (TDB), EC, QR, IN, OM, W, Tp, MA, A," if csv else "JDTDB\n   EC    QR   IN",
    ]
    return "\n".join([*lines, "$$SOE", *rows, "$$EOE\n"])


ANY_CONIC = {
    "CometEls": comet_els,
    "MPC JSON": mpc_json,
    "MPC comet JSON": mpc_comet_json,
    "look-up": look_up,
    "query JSON": query_json,
    "query CSV": query_csv,
    "Horizons CSV": horizons,
    "Horizons labelled, in km": lambda o: horizons(o, csv=False, units="KM-S"),
    "Horizons JSON": lambda o: json.dumps({"result": horizons(o)}),
}
