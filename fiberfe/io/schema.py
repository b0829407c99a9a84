"""A JSON Schema of the model file, for editors."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from fiberfe.checked_model import Model
from fiberfe.io.ground.record import GroundFile
from fiberfe.io.readers.spec import MeshImport
from fiberfe.io.table_files import TableFiles
from fiberfe.model.base import Entity
from fiberfe.model.sizing import Sizing
from fiberfe.model.station import Test
from fiberfe.model.study import Study
from fiberfe.towers.spec import Tower

Schema = dict[str, Any]
_FILE_TABLES: dict[str, type[Entity]] = {
    "tower": Tower,
    "tables": TableFiles,
    "mesh": MeshImport,
    "study": Study,
    "test": Test,
    "sizing": Sizing,
}
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def model_schema() -> Schema:
    """The schema of a whole model file. It checks keys, types and ranges, but not names or geometry."""
    entities: list[type[Entity]] = [Model, GroundFile, *_FILE_TABLES.values()]
    _, schema = models_json_schema([(entity, "validation") for entity in entities])
    definitions = _tidied(schema["$defs"])
    model = definitions.pop("Model")
    model["properties"] |= {key: {"$ref": f"#/$defs/{entity.__name__}"} for key, entity in _FILE_TABLES.items()}
    model["properties"]["$schema"] = {"type": "string"}
    case, files = definitions["Case"]["properties"], [{"type": "string"}, {"$ref": "#/$defs/GroundFile"}]
    by_axis = case["ground"] | {"additionalProperties": {"anyOf": [case["ground"]["additionalProperties"], *files]}}
    case["ground"] = {"anyOf": [by_axis, *files]}
    # Where entities are generated or imported, the file may change them one key at a time.
    whole = {
        table: {"additionalProperties": {"required": definitions[entity].pop("required")}}
        for table, entity in (
            ("members", "Member"),
            ("sections", "Section"),
            ("materials", "Material"),
            ("joints", "Joint"),
        )
    }
    model["anyOf"] = [{"properties": whole}, *({"required": [key]} for key in ("tower", "tables", "mesh"))]
    heading = {"title": "fiberfe model", "description": "A structure and its load cases."}
    return {"$schema": GenerateJsonSchema.schema_dialect} | model | heading | {"$defs": definitions}


def _tidied(schema: Any) -> Any:
    """Spell bounds as JSON Schema does, and let a name be a whole number, as the model does."""
    if isinstance(schema, list):
        return [_tidied(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    if schema.get("type") == "string" and schema.get("minLength") == 1:
        return schema | {"type": ["string", "integer"]}
    bounds = {key: value for key, value in schema.items() if key in _BOUNDS and isinstance(value, int | float)}
    others = {key: _tidied(value) for key, value in schema.items() if key not in bounds}
    return others | {_BOUNDS[key]: value for key, value in bounds.items()}
