"""The site file's JSON Schema, for editors. It judges each key alone; only loading judges them together."""

from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from controller.site.assets import ASSET_TYPES
from controller.site.reading.sections import TYPE_KEY
from controller.site.schema import BUS, FORMAT_VERSION, Site


class _WithoutKeyTitles(GenerateJsonSchema):
    """An editor would show "Rated Kw" above the description."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    schema = _schema_of(Site)
    definitions = schema["$defs"]
    for name, kind in ASSET_TYPES.items():
        asset = _schema_of(kind)
        definitions |= asset.pop("$defs", {})
        asset["properties"][TYPE_KEY] = {"const": name, "description": kind.__doc__}
        definitions[kind.__name__] = asset
    definitions["Asset"] = _any_asset()
    schema["properties"]["version"] |= {"minimum": 1, "maximum": FORMAT_VERSION}
    schema["properties"]["assets"]["propertyNames"] = {"pattern": r"^[^.\s]+$", "not": {"const": BUS}}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "Forebay site"}


def _schema_of(kind: type) -> dict[str, Any]:
    return TypeAdapter(kind).json_schema(schema_generator=_WithoutKeyTitles)


def _any_asset() -> dict[str, Any]:
    """With if/then an editor reports only the mistakes of the chosen type; with oneOf, those of all."""
    return {
        "type": "object",
        "required": [TYPE_KEY],
        "properties": {TYPE_KEY: {"description": "The kind of equipment", "enum": list(ASSET_TYPES)}},
        "allOf": [
            {
                "if": {"required": [TYPE_KEY], "properties": {TYPE_KEY: {"const": name}}},
                "then": {"$ref": f"#/$defs/{kind.__name__}"},
            }
            for name, kind in ASSET_TYPES.items()
        ],
    }
