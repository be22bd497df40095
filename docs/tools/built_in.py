"""The reference of what comes with trajcat: launch vehicles, sites and constants."""

from docs.tools.columns import WRITTEN_BY, markdown_table
from trajcat.models.constants import AU_KM, G0_KM_S2, GM_SUN
from trajcat.models.planets import PLANETS
from trajcat.pipeline.choosing.vehicles import VEHICLES
from trajcat.pipeline.launch.sites import SITES


def built_in() -> str:
    vehicles = markdown_table(
        ("`--vehicle`", "Payload at C3 = 0 (kg)", "Greatest C3 (km²/s²)", "Greatest declination (deg)"),
        (
            (f"`{name}`", f"{float(row['c0']):,.0f}", row["max_c3_km2_s2"], row["max_abs_dla_deg"])
            for name, row in VEHICLES.items()
        ),
    )
    sites = markdown_table(
        ("`--site`", "Latitude (deg north)", "Longitude (deg east)"),
        (
            (f"`{name}`", f"{site.latitude_deg:.3f}", f"{site.longitude_deg:.3f}")
            for name, site in SITES.items()
        ),
    )
    planets = markdown_table(
        ("Body", "Own GM (km³/s²)", "With its moons", "Equatorial radius (km)", "Sphere of influence (km)"),
        (
            (
                f"`{name}`",
                str(planet.moons.own_gm),
                str(planet.gm) if planet.gm != planet.moons.own_gm else "",
                str(planet.radius_km),
                f"{round(planet.sphere_of_influence_km, -3):,.0f}",
            )
            for name, planet in PLANETS.items()
        ),
    )
    return f"""# Vehicles, sites and constants

{WRITTEN_BY}

## Launch vehicles

Each is a curve of payload against C3, [fitted to NASA's data](../methods/transfers.md#mass-and-capture). A curve is
never extrapolated: past its limits the mass is empty, and `mass_note` says why. You may also give
[a curve of your own](../tasks/choosing.md#your-own-rocket).

{vehicles}

## Launch sites

Each name stands for one pad of its range, and `cape` is short for `cape-canaveral`. A degree of longitude moves a
liftoff by four minutes. For another pad, give its latitude and longitude as a map does: `28.583,-80.583`,
`28.583N,80.583W` or `28°35'N 80°35'W`.

{sites}

## Planets

GM is the constant of gravitation times a body's mass. The values are DE440's. A burn inside the orbit of a planet's
heaviest moon uses [the planet's own](../methods/transfers.md#mass-and-capture). The radii are from the IAU's report
of 2015. `emb` is the barycentre of the Earth and the Moon. It is a point to depart from, and a burn there is worked out
as at the Earth.

{planets}

## Other constants

| Constant | Value |
| --- | --- |
| The Sun's GM | {GM_SUN} km³/s² |
| The astronomical unit, au | {AU_KM} km |
| Standard gravity, g₀ | {1000 * G0_KM_S2:g} m/s² |"""
