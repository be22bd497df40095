import numpy as np
import pytest
import spiceypy

from tests.bodies.kernels import NEW_YEAR_2026, Motion, write_kernel
from tests.models.flights.support import et, loaded
from trajcat.bodies.solar_system import solar_system
from trajcat.errors import InputError
from trajcat.models.nbody.masses import MASSES, PLANET_MASSES, SUN
from trajcat.models.time import as_dates


def between(first, last, *kernels):
    return solar_system(as_dates(first), as_dates(last), kernels)


@pytest.mark.parametrize(
    ("first", "last"),
    [("1550-01-01", "1550-06-01"), ("2026-10-31", "2027-08-19"), ("2649-06-01", "2650-01-20")],
)
def test_the_series_are_de440s_own(first, last):
    system = between(first, last)
    times = np.random.default_rng(440).integers(0, system.span_s, 20)
    with loaded():
        for seconds in [0, system.span_s, *times]:
            expected = np.transpose(
                [spiceypy.spkssb(mass.naif_id, et(system.start) + seconds, "J2000") for mass in MASSES]
            )
            states = system.states(seconds)
            assert states[:3] == pytest.approx(expected[:3], rel=1e-15, abs=2e-6)
            assert states[3:] == pytest.approx(expected[3:], rel=0, abs=1e-11)


def test_a_users_kernel_of_any_type_and_frame_gives_its_planet():
    motion = Motion(target=4, center=10, kind=13, frame="ECLIPJ2000")
    system = between("2026-02-01", "2027-01-01", write_kernel("mars.bsp", motion))
    states = system.states(float(system.seconds(np.datetime64("2026-04-11T06"))))
    found = states[:, MASSES.index(PLANET_MASSES["mars"])] - states[:, MASSES.index(SUN)]
    expected = spiceypy.sxform("ECLIPJ2000", "J2000", 0) @ motion.states(NEW_YEAR_2026 + 100.25)
    assert found == pytest.approx(expected, rel=0, abs=1e-4)
    assert system.date(system.span_s) <= np.datetime64("2027-02-05")  # the kernel's end


def test_a_kernel_that_ends_too_soon_is_refused():
    with pytest.raises(InputError, match=r"pull of mars .* past the end of mars\.bsp"):
        between("2026-02-01", "2027-06-01", write_kernel("mars.bsp", Motion()))
