"""The schema of 0.2.0: tables for broken planes, flights and tours, and more columns.

The views of transfers gain the derived columns. Approaches, elements and round trips gain stored ones, NULL in
older rows.

On PostgreSQL, each partition carries its catalog's origin and target, so a filter on them skips the others.
It also gains a replica identity, without which a publication refuses to let its rows be deleted.
No row is written again: a new column with a default is only a note in the table's description.
"""

import sqlalchemy as sa
from alembic import op

from trajcat.db.migrations.ddl import columns_of, create_rows_table, create_view, replace_view
from trajcat.db.text import execute

revision = "0002"
down_revision = "0001"

_VIEWS = """
    approaches body_states constant_energy daily_windows elements energy_minima flybys launch_period_ranges
    launch_periods liftoffs minimum_energy round_trips sensitivities survey transfers
"""
_OF_TRANSFERS = ("constant_energy", "energy_minima", "minimum_energy", "transfers")
_DERIVED = """
    approach_declination_deg departure_declination_deg entry_speed_km_s sun_earth_target_angle_deg
    solar_longitude_deg target_sun_distance_au semi_major_axis_au eccentricity
"""
_STORED = {
    "approaches": """
        launch_heliocentric_speed_km_s launch_path_angle_deg arrival_heliocentric_speed_km_s arrival_path_angle_deg
        north_b_angle_deg north_b_dot_t_km north_b_dot_r_km south_b_angle_deg south_b_dot_t_km south_b_dot_r_km
    """,
    "elements": "is_vector:boolean",
    "round_trips": """
        dla_deg min_sun_distance_au outbound_flyby_date:date outbound_flyby_altitude_km outbound_flyby_dv_km_s
        inbound_flyby_date:date inbound_flyby_altitude_km inbound_flyby_dv_km_s
    """,
}
_NEW_TABLES = {
    "broken_planes": """
        launch_date:date arrival_date:date transfer_type:small flight_time_days transfer_angle_deg c3_km2_s2 dla_deg
        rla_deg arrival_vinf_km_s arrival_declination_deg arrival_right_ascension_deg departure_dv_km_s dsm_dv_km_s
        capture_dv_km_s total_dv_km_s ballistic_total_dv_km_s dsm_date:date dsm_after_days dsm_sun_distance_au
        dsm_x_km dsm_y_km dsm_z_km dsm_dvx_km_s dsm_dvy_km_s dsm_dvz_km_s
    """,
    "flights": """
        launch_date:date arrival_date:date transfer_type:small branch:small transfer_angle_deg injection_date:date
        periapsis_date:date site:text azimuth_deg liftoff_utc:date coast_s parking_altitude_km
        parking_inclination_deg plane:text earth_j2:boolean aim_altitude_km aim_b_angle_deg conic_c3_km2_s2
        conic_dla_deg conic_rla_deg conic_arrival_vinf_km_s c3_km2_s2 dla_deg rla_deg injection_x_km injection_y_km
        injection_z_km injection_vx_km_s injection_vy_km_s injection_vz_km_s periapsis_km b_dot_t_km b_dot_r_km
        arrival_vinf_km_s inclination_deg uncorrected_distance_km uncorrected_late_s uncorrected_b_dot_t_km
        uncorrected_b_dot_r_km sequence:text cruise_dv_km_s conic_cruise_dv_km_s steps min_moon_distance_km
        problem:text length_days:integer open_date:date close_date:date options:text
    """,
    "flight_events": """
        launch_date:date event_number:small event:text body:text date:date conic_date:date altitude_km
        conic_altitude_km vinf_in_km_s b_dot_t_km b_dot_r_km dv_km_s conic_dv_km_s burn_x_km_s burn_y_km_s
        burn_z_km_s length_days:integer open_date:date close_date:date options:text
    """,
    "tours": """
        tour:integer sequence:text launch_date:date arrival_date:date flight_time_days c3_km2_s2 dla_deg rla_deg
        arrival_vinf_km_s arrival_declination_deg arrival_right_ascension_deg departure_dv_km_s flyby_dv_km_s
        dsm_dv_km_s capture_dv_km_s total_dv_km_s flyby_count:small dsm_count:small min_sun_distance_au
        is_polished:boolean
    """,
    "tour_events": """
        tour:integer event_number:small event:text body:text date:date c3_km2_s2 vinf_in_km_s vinf_out_km_s turn_deg
        altitude_km periapsis_km dv_km_s total_dv_km_s dsm_x_km dsm_y_km dsm_z_km x_km y_km z_km before_vx_km_s
        before_vy_km_s before_vz_km_s after_vx_km_s after_vy_km_s after_vz_km_s body_vx_km_s body_vy_km_s
        body_vz_km_s revolutions:small branch:small
    """,
}
_PARTITIONS = """
    SELECT inhrelid::regclass::text AS name, inhdetachpending AS is_half_detached,
        pg_get_expr(relpartbound, inhrelid) AS bound, quote_literal(origin) AS origin, quote_literal(target) AS target
    FROM pg_inherits JOIN pg_class ON oid = inhrelid
    LEFT JOIN stored_catalogs ON relname = :table || '_' || id
    WHERE inhparent = to_regclass(:table)
"""


def upgrade() -> None:
    added = {view: _DERIVED.split() for view in _OF_TRANSFERS}
    if op.get_bind().dialect.name == "postgresql":
        views = _VIEWS.split()
        # With their tables, and in the order in which a reader locks them.
        _execute(f"LOCK {', '.join(views)}")
        for view in views:
            _add_bodies(f"stored_{view}", ["origin"] if view == "survey" else ["origin", "target"])
            added.setdefault(view, [])
    for view, columns in _STORED.items():
        added[view] = [column.name for column in columns_of(columns)]
        for column in columns_of(columns):
            op.add_column(f"stored_{view}", column)
    for view, names in added.items():
        replace_view(view, names, gm_of=lambda planet: planet.gm)
    for view, words in _NEW_TABLES.items():
        create_rows_table(f"stored_{view}", *columns_of(words))
        if op.get_bind().dialect.name == "postgresql":
            _add_bodies(f"stored_{view}", ["origin", "target"])
        create_view(view, ["catalog", "origin", "target", *(column.name for column in columns_of(words))])


def _add_bodies(table: str, columns: list[str]) -> None:
    """A partition can have a default of its own for the rows that it holds only while it is detached."""
    found = op.get_bind().execute(sa.text(_PARTITIONS), {"table": table}).mappings().all()
    for each in found:
        detach = f"ALTER TABLE {table} DETACH PARTITION {each['name']}"
        _execute(f"DROP TABLE {each['name']}" if each["is_half_detached"] else detach)
    _execute(f"ALTER TABLE {table} {', '.join(f'ADD {column} text' for column in columns)}")
    for each in found:
        if not each["is_half_detached"]:
            values = {column: each[column] or "''" for column in columns}  # none, if its catalog is gone
            added = (
                f"ADD {name} text DEFAULT {value} CHECK ({name} = {value})" for name, value in values.items()
            )
            _execute(f"ALTER TABLE {each['name']} REPLICA IDENTITY FULL, {', '.join(added)}")
            _execute(f"ALTER TABLE {table} ATTACH PARTITION {each['name']} {each['bound']}")


def _execute(statement: str) -> sa.CursorResult[*tuple[object, ...]]:
    return execute(op.get_bind(), statement)
