"""The first schema. Columns are spelled out, not read from the registry, so that this never changes."""

from typing import Any

import sqlalchemy as sa
from alembic import op

from trajcat.db.migrations.ddl import create_rows_table, create_view

revision = "0001"
down_revision = None

# A column is a double unless it says otherwise.
_TYPES: dict[str, Any] = {
    "": sa.Double,
    "small": sa.SmallInteger,
    "integer": sa.BigInteger,
    "text": sa.Text,
    "date": sa.DateTime,
    "boolean": sa.Boolean,
}
_CATALOG = """
    catalog:text origin:text target:text kind:text frame:text launch_range:text flight_range:text
    cell_count:integer row_count:integer unsolved_count:integer request:text ephemeris:text
    ephemeris_sha256:text trajcat_version:text created_utc:date
"""
_TRANSFER = """
    launch_date:date arrival_date:date transfer_type:small transfer_class:small branch:small c3_km2_s2
    flight_time_days transfer_angle_deg earth_distance_au dla_deg rla_deg launch_plane_angle_deg
    launch_sun_angle_deg launch_true_anomaly_deg arrival_true_anomaly_deg perihelion_au aphelion_au
    inclination_deg target_latitude_deg arrival_vinf_km_s arrival_plane_angle_deg arrival_sun_angle_deg
    arrival_declination_deg arrival_right_ascension_deg min_sun_distance_au max_sun_distance_au
    near_ridge:boolean
"""
_ROWS = {
    "approaches": """
        launch_date:date arrival_date:date transfer_type:small branch:small c3_km2_s2 departure_angle_deg
        launch_sun_angle_deg arrival_vinf_km_s earth_distance_au arrival_angle_deg arrival_sun_angle_deg
        arrival_earth_angle_deg arrival_canopus_angle_deg sun_eta_deg earth_eta_deg canopus_eta_deg
        arrival_sigma_deg sun_earth_target_angle_deg approach_declination_deg approach_right_ascension_deg
        min_inclination_deg max_inclination_deg periapsis_km aiming_radius_km impact_radius_km
        length_days:integer open_date:date close_date:date options:text
    """,
    "body_states": """
        role:text state_date:date x_km y_km z_km vx_km_s vy_km_s vz_km_s
    """,
    "constant_energy": _TRANSFER,
    "daily_windows": """
        launch_date:date arrival_date:date transfer_type:small branch:small c3_km2_s2 dla_deg rla_deg site:text
        latitude_deg longitude_deg azimuth_range:text window_open_utc:date window_close_utc:date window_minutes
        open_azimuth_deg close_azimuth_deg min_azimuth_deg max_azimuth_deg open_coast_s close_coast_s
        length_days:integer open_date:date close_date:date options:text
    """,
    "elements": """
        small_body:text epoch_jd q_au a_au e i_deg node_deg peri_deg tp_jd h_mag is_coarse:boolean
    """,
    "energy_minima": _TRANSFER + "on_edge:boolean is_absolute:boolean",
    "flybys": """
        via:text launch_date:date flyby_date:date arrival_date:date first_leg_days second_leg_days
        first_leg_type:small second_leg_type:small c3_km2_s2 flight_time_days dla_deg rla_deg arrival_vinf_km_s
        flyby_in_vinf_km_s flyby_out_vinf_km_s turn_deg flyby_periapsis_km flyby_altitude_km flyby_dv_km_s
        departure_dv_km_s total_dv_km_s
    """,
    "launch_period_ranges": """
        transfer_type:small length_days:integer transfer_class:small parameter:text min_value max_value
    """,
    "launch_periods": """
        transfer_type:small length_days:integer open_date:date close_date:date c3_km2_s2
    """,
    "liftoffs": """
        launch_date:date arrival_date:date transfer_type:small branch:small c3_km2_s2 dla_deg rla_deg site:text
        latitude_deg longitude_deg azimuth_range:text azimuth_deg liftoff_utc:date parking_inclination_deg
        coast_s coast_deg ignition_utc:date ignition_latitude_deg ignition_longitude_deg injection_utc:date
        injection_latitude_deg injection_longitude_deg injection_altitude_km injection_speed_km_s
        injection_path_angle_deg injection_azimuth_deg injection_dv_km_s escape_semi_major_axis_km
        escape_eccentricity escape_node_deg escape_perigee_argument_deg injection_x_km injection_y_km
        injection_z_km injection_vx_km_s injection_vy_km_s injection_vz_km_s length_days:integer open_date:date
        close_date:date options:text
    """,
    "minimum_energy": _TRANSFER + "on_edge:boolean",
    "round_trips": """
        launch_date:date arrival_date:date departure_date:date return_date:date outbound_days stay_days
        inbound_days total_days total_dv_km_s departure_dv_km_s parking_dv_km_s entry_dv_km_s scheme:text
        saving_km_s c3_km2_s2 arrival_vinf_km_s departure_vinf_km_s return_vinf_km_s entry_speed_km_s turn_deg
        sigma_deg least_stay_days
    """,
    "sensitivities": """
        launch_date:date arrival_date:date transfer_type:small branch:small c3_km2_s2 cause:text
        perturbation:text b_dot_t_km b_dot_r_km miss_km flight_time_s ellipse_major_km ellipse_minor_km
        ellipse_angle_deg length_days:integer open_date:date close_date:date options:text
    """,
    "survey": """
        target:text launch_year:small best_by:text viable_count:integer total_dv_km_s launch_date:date
        arrival_date:date transfer_type:small transfer_class:small branch:small c3_km2_s2 flight_time_days
        transfer_angle_deg earth_distance_au dla_deg rla_deg launch_plane_angle_deg launch_sun_angle_deg
        launch_true_anomaly_deg arrival_true_anomaly_deg perihelion_au aphelion_au inclination_deg
        target_latitude_deg arrival_vinf_km_s arrival_plane_angle_deg arrival_sun_angle_deg
        arrival_declination_deg arrival_right_ascension_deg min_sun_distance_au max_sun_distance_au
        near_ridge:boolean epoch_gap_years
    """,
    "transfers": _TRANSFER,
}


def upgrade() -> None:
    op.create_table(
        "stored_catalogs",
        sa.Column("id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("complete", sa.Boolean, nullable=False),
        sa.Column("chunk_count", sa.Integer, nullable=False),
        *_columns(_CATALOG),
    )
    op.create_table(
        "stored_chunks",
        sa.Column("catalog_id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("chunk", sa.Integer, primary_key=True, autoincrement=False),
        *(
            sa.Column(name, sa.BigInteger, nullable=False)
            for name in ("cell_count", "unsolved_count", "row_count")
        ),
    )
    for name, columns in _ROWS.items():
        create_rows_table(f"stored_{name}", *_columns(columns))
    for name, columns in {"catalogs": _CATALOG, **_ROWS}.items():
        names = ["catalog", "origin", "target", *(column.name for column in _columns(columns))]
        create_view(name, list(dict.fromkeys(names)))


def _columns(words: str) -> list[sa.Column[Any]]:
    return [
        sa.Column(name, _TYPES[kind]) for name, _, kind in (word.partition(":") for word in words.split())
    ]
