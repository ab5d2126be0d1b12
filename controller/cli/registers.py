"""`forebay registers`."""

from collections.abc import Iterable
from typing import Any

from controller.cli.options import DataOption, JsonOption, SetOption, SiteArgument, print_json
from controller.runtime.lock import data_folder
from controller.scada import register_map as layout
from controller.scada.register_map import ASSET_SLOTS, BLOCK, PLANT_SLOTS, Slot
from controller.site.loading import load_site


def registers(
    site: SiteArgument, data: DataOption = None, overrides: SetOption = None, as_json: JsonOption = False
) -> None:
    """Print the Modbus server's register map. Writes nothing."""
    loaded = load_site(site, overrides or ())
    saved = layout.read_map(data_folder(data))
    writable = loaded.scada.modbus.writable if loaded.scada.modbus else ()
    assets = {
        name: {
            "address": BLOCK * block,
            "type": loaded.assets[name].type if name in loaded.assets else None,
            "saved": name in saved,
            "writable": name in writable and name in loaded.assets,
            "registers": _rows(ASSET_SLOTS, BLOCK * block),
        }
        for block, name in enumerate(layout.grown(saved, loaded.assets), 1)
    }
    codes = {s.key: dict(enumerate(s.words, 1)) for s in (*PLANT_SLOTS, *ASSET_SLOTS) if s.words}
    if as_json:
        plant = _rows(PLANT_SLOTS, 0)
        print_json({"version": layout.MAP_VERSION, "plant": plant, "assets": assets, "codes": codes})
    else:
        _show(assets, codes)


def _rows(slots: Iterable[Slot], start: int) -> dict[str, dict[str, Any]]:
    return {
        slot.key: {
            "address": start + slot.offset,
            "type": slot.type,
            "unit": slot.unit,
            "meaning": slot.meaning,
        }
        for slot in slots
    }


def _show(assets: dict[str, dict[str, Any]], codes: dict[str, dict[int, str]]) -> None:
    from rich.console import Console
    from rich.table import Table

    console = Console(markup=False, emoji=False, highlight=False)

    def table(title: str, headings: list[str], rows: Iterable[Iterable[object]]) -> None:
        drawn = Table(*headings, box=None)
        for row in rows:
            drawn.add_row(*map(str, row))
        console.print(title, drawn, "", sep="\n")

    for title, first, slots in (("Plant", "Address", PLANT_SLOTS), ("Each asset", "Offset", ASSET_SLOTS)):
        rows = [(slot.offset, slot.key, slot.type, slot.unit, slot.meaning) for slot in slots]
        table(title, [first, "Name", "Type", "Unit", "Meaning"], rows)
    blocks = [(a["address"], name, a["type"] or "(removed)", _notes(a)) for name, a in assets.items()]
    table("Assets", ["Address", "Name", "Type", "Notes"], blocks)
    for key, words in codes.items():
        console.print(f"Codes of {key}: " + ", ".join(f"{code}={word}" for code, word in words.items()))
    console.print("\nAddresses count from 0. Floats have the high word first. Missing: NaN, or 65535.")


def _notes(asset: dict[str, Any]) -> str:
    notes = {"writable": asset["writable"], "fixed once the server has run": not asset["saved"]}
    return "; ".join(note for note, applies in notes.items() if applies)
