import pytest

from controller.site.loading import load_site


def test_a_key_under_one_alias_leaves_the_other(plant):
    site = load_site(plant(), ["assets.wind2.rated_kw=4", "assets.wind1.hub_height_m=30"])
    assert (site.assets["wind1"].rated_kw, site.assets["wind1"].hub_height_m) == (10, 30)
    assert (site.assets["wind2"].rated_kw, site.assets["wind2"].hub_height_m) == (4, 10)


def test_values_are_yaml_and_the_last_wins(plant):
    overrides = [
        "control.storage_order=[reservoir, battery]",
        "assets.heater={type: dump, rated_kw: 3}",
        "simulation.demand.mean_kw=1",
        "simulation.demand.mean_kw = 2.5",
        "name=Plant #2 a=b",
    ]
    site = load_site(plant(), overrides)
    assert site.control.storage_order == ("reservoir", "battery")
    assert (site.assets["heater"].rated_kw, site.simulation.demand.mean_kw) == (3, 2.5)
    assert site.name == "Plant #2 a=b"


def test_null_removes_an_asset_or_restores_a_default(plant):
    site = load_site(plant(), ["assets.wind1=null", "control.strategy=null", "control.period_ms=null"])
    assert "wind1" not in site.assets
    assert site.assets["wind2"].rated_kw == 10
    assert (site.control.strategy, site.control.period_ms) == ("load-following", 20)


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("control.period_ms", "not KEY=VALUE"),
        ("control..period_ms=5", "not KEY=VALUE"),
        ("control.period_ms=", "it has no value"),
        ("control.period_ms=fast", "write a number, in milliseconds"),
        ("control.period=5", "did you mean 'period_ms'"),
        ("control.perod_ms=null", "did you mean 'period_ms'"),
        ("contrl.period_ms=5", "did you mean 'control'?"),
        ("control.storage_order=[battery", "a [ is not closed"),
        ("name.first=x", "'name' has no keys under it"),
        ("assets.gensat=null", "not there to remove; did you mean 'genset'?"),
        ("assets.gensat.rated_kw=5", "did you mean 'genset'?"),
        ("assets.pv.peak_kw=null", "'peak_kw' is missing"),
        ("assets.tank=null", "'tank' was removed by"),
        ("assets.battery=null", "there is no battery"),
        ("assets.battery.max_soc=0.1", "min_soc is not below max_soc"),
        ("version=2", "newer"),
    ],
)
def test_a_bad_override_is_named(plant, refusal, override, words):
    (message,) = refusal(plant(), override)
    assert f"--set {override}" in message
    assert words in message


def test_a_bad_override_does_not_hide_the_mistakes_of_the_file(plant, refusal):
    messages = refusal(plant(("peak_kw: 20", "peak_kw: x")), "name={")
    assert [message.split(": ")[0] for message in messages] == ["--set name={", "site.yaml:7"]
