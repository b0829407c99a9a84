"""Which of a model's values were measured."""

from collections.abc import Iterator

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError, suggestion
from fiberfe.model.members import Material
from fiberfe.model.shapes import Section
from fiberfe.structure.sequence import is_meant
from fiberfe.studies.paths import Key, steps_of, text_of


class Measured:
    """A path stands for all that lies below it. Sections and steels from the catalogue have paths too."""

    def __init__(self, model: Model, paths: tuple[str, ...]) -> None:
        self._keys: set[Key] = set()
        keys = list(_keys(model)) if paths else []
        for path in paths:
            steps = steps_of(path)
            steps = ("members", "*", *steps[1:]) if steps[0] == "defaults" else steps
            meant = [key for key in keys if len(steps) <= len(key) and all(map(_is_meant, steps, key))]
            if not meant:
                hint = suggestion(path, {text_of(key[: len(steps)]) for key in keys})
                raise ModelError(f"test.measured: the model has no value '{path}'{hint}")
            self._keys.update(meant)

    def __call__(self, table: str, name: str, *keys: str) -> bool:
        """Whether an entry without keys was, or any of the keys of another."""
        return (table, name) in self._keys or any((table, name, key) in self._keys for key in keys)


def _is_meant(step: str | int, name: str | int) -> bool:
    return is_meant(str(step), str(name))


def _keys(model: Model) -> Iterator[Key]:
    members = structure_of(model).members.values()
    for table in ("nodes", "supports"):
        yield from ((table, name) for name in getattr(model, table))
    for table in ("members", "joints", "springs"):
        yield from ((table, name, key) for name, own in getattr(model, table).items() for key in type(own).model_fields)
    for name in {*model.sections, *(member.section_name for member in members)}:
        yield from (("sections", name, key) for key in Section.model_fields)
    for name in {*model.materials, *(member.steel_name for member in members)}:
        yield from (("materials", name, key) for key in Material.model_fields)
