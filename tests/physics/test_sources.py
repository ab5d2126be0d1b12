import pytest
from hypothesis import given
from hypothesis import strategies as st
from pvlib import pvsystem, temperature
from pytest import approx

from controller.physics.fuel import fuel_l_h
from controller.physics.pv import array_power_kw, cell_temperature_c
from controller.physics.wind import air_density_kg_m3, curve_power_kw, rotor_power_kw, shear_factor

CURVE = [(3, 0.1), (5, 1), (11, 10), (25, 9)]


@pytest.mark.parametrize(("altitude_m", "density"), [(0, 1.225), (1000, 1.112), (3400, 0.872), (5000, 0.736)])
def test_air_follows_the_standard_atmosphere(altitude_m, density):
    assert air_density_kg_m3(altitude_m) == approx(density, abs=0.001)


def test_the_one_seventh_law_from_10_to_18_metres():
    assert shear_factor(10, 18, 1 / 7) == approx(1.0876, abs=0.0001)


@given(st.floats(1, 300), st.floats(1, 300), st.floats(0, 1))
def test_shear_there_and_back_changes_nothing(low_m, high_m, exponent):
    assert shear_factor(low_m, high_m, exponent) * shear_factor(high_m, low_m, exponent) == approx(1)


def test_rotor_power():
    assert rotor_power_kw(8, 278, 0.334, 1.225) == approx(29.1, abs=0.05)


@pytest.mark.parametrize(("density", "wind_m_s"), [(1.225, 8.52), (0.87, 9.55)])
def test_the_wind_hydro_rotor_needs_more_wind_in_thin_air(density, wind_m_s):
    assert rotor_power_kw(wind_m_s, 75.4, 0.35, density) == approx(10, abs=0.02)


@pytest.mark.parametrize(
    ("wind_m_s", "power_kw"), [(2.9, 0), (3, 0.1), (8, 5.5), (11, 10), (18, 9.5), (40, 9)]
)
def test_a_curve_is_linear_between_points_and_flat_beyond(wind_m_s, power_kw):
    assert curve_power_kw(wind_m_s, CURVE, 1.225) == approx(power_kw)


@given(st.floats(3, 19), st.floats(0.6, 1.3))
def test_a_curve_and_the_formula_agree_on_thin_air(wind_m_s, density):
    cubic = [(step / 10, rotor_power_kw(step / 10, 75.4, 0.35, 1.225)) for step in range(201)]
    assert curve_power_kw(wind_m_s, cubic, density) == approx(
        rotor_power_kw(wind_m_s, 75.4, 0.35, density), rel=0.002
    )


def test_the_pv_wind_diesel_array_gives_9_kw_at_800_w_m2():
    assert array_power_kw(800, 45, 10, 0.1, 0, rated_at_w_m2=800) == approx(9)


@given(st.floats(0, 1400), st.floats(-40, 50))
def test_pv_agrees_with_pvlib(irradiance_w_m2, air_c):
    cell_c = cell_temperature_c(irradiance_w_m2, air_c)
    assert cell_c == approx(temperature.ross(irradiance_w_m2, air_c, noct=45), abs=1e-9)
    dc_kw = pvsystem.pvwatts_dc(irradiance_w_m2, cell_c, 40, -0.004)
    assert array_power_kw(irradiance_w_m2, cell_c, 40, 0.14, -0.004) == approx(0.86 * dc_kw)


def test_a_sensor_below_zero_at_night_gives_no_power():
    assert array_power_kw(-5, 10, 40, 0.14, -0.004) == 0


@pytest.mark.parametrize(("power_kw", "litres"), [(0, 1.2), (1.5, 1.575), (15, 4.95)])
def test_the_pv_wind_diesel_generator(power_kw, litres):
    assert fuel_l_h(power_kw, 15, 0.08, 0.25) == approx(litres)
