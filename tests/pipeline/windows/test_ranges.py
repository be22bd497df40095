import pytest

import trajcat


def test_they_bound_the_periods_transfers_on_the_grid(missions):
    rows = trajcat.ranges("earth-mars-2026", length=30, transfer_type=2, db=missions)
    names = ["flight_time_days", "earth_distance_au", "arrival_vinf_km_s", "dla_deg"]
    assert list(zip(rows.transfer_class, rows.parameter, strict=True)) == [
        (transfer_class, name) for transfer_class in (1, 2) for name in names
    ]
    grid = trajcat.query(
        f"select transfer_class, launch_date, c3_km2_s2, {', '.join(names)} from transfers "
        "where catalog = 'earth-mars-2026' and transfer_type = 2",
        db=missions,
    )
    for row in rows.itertuples():
        within = grid.launch_date.between(row.open_date, row.close_date) & (grid.c3_km2_s2 <= row.c3_km2_s2)
        values = grid[within & (grid.transfer_class == row.transfer_class)][row.parameter]
        span = row.max_value - row.min_value
        stated = 0.002 * span  # the accuracy that the manual gives them
        assert row.min_value - stated <= values.min() < values.max() <= row.max_value + stated
        assert values.max() - values.min() > 0.8 * span


def test_all_of_them_and_what_is_not_stored(missions):
    assert trajcat.ranges("venus65", parameters="all", db=missions).parameter.nunique() == 18
    with pytest.raises(trajcat.InputError, match="no ranges for 21, only for 15, 30, 45, 60"):
        trajcat.ranges("venus65", length=21, db=missions)
    with pytest.raises(trajcat.InputError, match="dla_deg"):
        trajcat.ranges("venus65", parameters=["dla"], db=missions)
