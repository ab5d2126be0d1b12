import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from controller.physics.battery import bridging_kwh, charge_limit_kw, storing_kw


def test_the_wind_hydro_battery_covers_50_starts():
    energy_kwh = bridging_kwh(13.1673, 15, transients=50)
    assert 1000 * energy_kwh / 120 == approx(22.86, abs=0.005)
    assert 13.1673 / energy_kwh == approx(4.8)


def test_losses_fall_on_the_store_in_both_directions():
    assert storing_kw(-10, 0.85, 0.9) == approx(8.5)
    assert storing_kw(9, 0.85, 0.9) == approx(-10)


@given(st.floats(0, 1000), st.floats(0.1, 1), st.floats(0.1, 1))
def test_a_round_trip_returns_the_product_of_the_efficiencies(power_kw, charge, discharge):
    returned_kw = power_kw * charge * discharge
    assert storing_kw(returned_kw, charge, discharge) == approx(-storing_kw(-power_kw, charge, discharge))


@pytest.mark.parametrize(("soc", "limit_kw"), [(0.5, 30), (0.89, 30), (0.895, 15), (0.9, 0), (0.95, 0)])
def test_charging_tapers_over_the_last_per_cent(soc, limit_kw):
    assert charge_limit_kw(soc, 0.9, 30) == approx(limit_kw)
