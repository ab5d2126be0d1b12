import re

from controller.core.phrases import PHRASES
from controller.language import TABLES, words
from controller.services.alarm_rules import RULES, SUMMARIES


def test_spanish_has_every_reason_with_the_same_figures_and_every_advice():
    english = {code: template for code, (_, template) in PHRASES.items()} | SUMMARIES
    spanish = TABLES["es"]

    def figures(templates):
        return {code: sorted(re.findall(r"{.*?}", template)) for code, template in templates.items()}

    assert figures(spanish["phrases"]) == figures(english)
    assert spanish["advice"].keys() == RULES.keys()


def test_spanish_figures_have_decimal_commas_and_names_keep_their_points():
    assert "9,4 kW" in words("plant.covering", [9.41, "unit.2", 9], "", "es")
    assert "unit.2" in words("plant.covering", [9.41, "unit.2", 9], "", "es")


def test_english_is_the_fallback():
    assert words("signal.lost", ["a.b", "missing"], "", "es") == "No hay lectura válida de a.b: falta."
    assert words("wind.storm", [], "as it was said", "es") == "as it was said"
    assert words("wind.storm", [30], "as it was said", "en") == "as it was said"
