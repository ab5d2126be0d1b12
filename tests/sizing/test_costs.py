import pytest
from pytest import approx

from controller.errors import InputError
from controller.site.costs import Costs, Price
from controller.site.loading import load_site
from hil.studies.costs.present import Use, present_cost
from hil.studies.costs.prices import price_of

UNDISCOUNTED = Costs(years=25, discount_rate=0, fuel_per_l=2)


@pytest.mark.parametrize(
    ("price", "use", "parts"),
    [
        (Price(capital=100, upkeep_a_year=1, life_years=10), Use(), (300, 75, 600, 0, -150)),
        (Price(capital=100, life_years=25), Use(), (300, 0, 0, 0, 0)),
        (Price(capital=100, life_years=15, life_cycles=1000), Use(cycles=200), (300, 0, 1200, 0, 0)),
        (Price(capital=100, upkeep_an_hour=0.1, life_h=5000), Use(100, 0, 40, 1), (300, 800, 0, 2000, -150)),
        (Price(capital=100, life_h=5000), Use(), (300, 0, 0, 0, -300)),
    ],
)
def test_the_parts_of_a_cost(price, use, parts):
    assert present_cost(UNDISCOUNTED, price, 3, use) == approx(parts)


def test_a_price_by_name_wins_over_one_by_type_and_leaves_the_other_defaults():
    site = load_site("village", ["costs.prices={wind: {capital: 9, life_years: 7}, wind2: {capital: 5}}"])
    assert price_of(site, "wind1") == Price(capital=9, upkeep_a_year=100, life_years=7)
    assert price_of(site, "wind2") == Price(capital=5, upkeep_a_year=100, life_years=7)


def test_a_price_for_nothing_is_refused():
    with pytest.raises(InputError, match="did you mean 'battery'"):
        load_site("village", ["costs.prices.batery.capital=1"])


def test_diesel_alone_follows_the_fuel_curve(forebay, tmp_path):
    (tmp_path / "load.csv").write_text("load_kw\n" + "10\n" * 8760)
    run = forebay(
        "simulate",
        "village",
        "--days=1",
        "--strategy=load-following",
        "--load",
        tmp_path / "load.csv",
        "--json",
    )
    diesel = run.json["costs"]["diesel_alone"]
    assert diesel["fuel_l_a_year"] == approx(8760 * (0.08 * 11 + 0.25 * 10), abs=0.1)
    assert diesel["co2_kg_a_year"] == approx(2.68 * diesel["fuel_l_a_year"], abs=0.2)
    assert run.json["costs"]["plant"]["fuel_l_a_year"] == approx(365 * run.json["fuel_l"], abs=0.1)
