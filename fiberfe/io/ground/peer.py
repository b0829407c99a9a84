"""PEER's AT2 files: a few lines of text, the count and the time step, and then the values, several to a line."""

import re

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.io.ground.record import ACCELERATIONS, Component, GroundFile
from fiberfe.model.units import unit_key

ENDINGS = (".at2", ".vt2", ".dt2")
_MOST_HEADER_LINES = 30
_SIZE = r"(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d{1,3})?"
_COUNTS = (
    re.compile(rf"NPTS\s*=\s*(\d{{1,9}})[\s,]*DT\s*=\s*({_SIZE})(?![\d.]|,\d)", re.IGNORECASE | re.ASCII),
    re.compile(rf"^\s*(\d{{1,9}})[\s,]+({_SIZE})\s+NPTS[\s,]*DT", re.IGNORECASE | re.ASCII),
)
_NUMBER = re.compile(rf"[+-]?{_SIZE}", re.IGNORECASE | re.ASCII)
_TOUCHING = re.compile(r"(?<=[\d.])(?=[+-])|(?<=[ed][+-]\d\d)(?=\d?\.)", re.IGNORECASE)
"""Where a number fills its field, so that no space is left before it."""
_UNIT = re.compile(r"\b(?:units?\s+(?:of|are)|units?\s*[:=]|acceleration\s+in(?!\s+units))\s*(\S+)", re.IGNORECASE)
_OTHER_QUANTITY = re.compile(r"\b(velocity|displacement)\s+(?:time|in\b)", re.IGNORECASE)
_VERTICAL = re.compile(r",\s*(?:UP|DWN|DOWN|V|VER|VERT|VERTICAL|UD|[BHE][HLN]Z)\s*(?:\(.*\))?$", re.IGNORECASE)


def has_peer_header(text: str) -> bool:
    return _counts(text.split("\n", _MOST_HEADER_LINES)) is not None


def read_peer(text: str, spec: GroundFile) -> Component:
    lines = text.split("\n")
    if (counts := _counts(lines)) is None:
        raise ModelError("has no line such as 'NPTS= 4000, DT= .0050 SEC' or '4000 .0050 NPTS, DT', as PEER's files do")
    start, count, step = counts
    header = [" ".join(line.split()) for line in lines[:start] if line.strip()]
    other = _OTHER_QUANTITY.search("\n".join(header))
    if quantity := other[1] if other else {".vt2": "velocity", ".dt2": "displacement"}.get(spec.file[-4:].lower()):
        raise ModelError(f"holds the ground's {quantity.lower()}; its acceleration is in the record's .AT2 file")
    if spec.column:
        raise ModelError("is a PEER file, which holds one direction; leave column out")
    if not 0 < step <= 1:
        raise ModelError(f"its time step DT is {step:g}, and should be a fraction of a second")
    if spec.time_step not in (None, step):
        raise ModelError(f"its time step is {step:g} s by its own header, and time_step says {spec.time_step:g}")
    stated = [found.strip(".,;()[]") for line in header for found in _UNIT.findall(line)]
    unit = spec.unit_of(min(stated, key=lambda each: unit_key(each) not in ACCELERATIONS, default=""), "")
    values = _values(lines, start)
    if len(values) < count or any(values[count:]):  # the last line may be filled with zeros
        hint = "; is it cut short?" if len(values) < count else ""
        raise ModelError(f"has {len(values)} values, and its header says NPTS = {count}{hint}")
    label = header[1][:100] if len(header) > 3 and header[0].upper().startswith(("PEER", "PACIFIC")) else ""
    return Component(step * np.arange(count), np.array(values[:count]), unit, label, bool(_VERTICAL.search(label)))


def _counts(lines: list[str]) -> tuple[int, int, float] | None:
    """The number of lines in the header, that of the values, and the time step."""
    for number, line in enumerate(lines[:_MOST_HEADER_LINES], start=1):
        for pattern in _COUNTS:
            if found := pattern.search(line[:200]):
                return number, int(found[1]), _float(found[2])
    return None


def _values(lines: list[str], start: int) -> list[float]:
    values = []
    for number, line in enumerate(lines[start:], start=start + 1):
        if line.lstrip().startswith("***"):
            continue
        for word in _TOUCHING.sub(" ", line).split():
            if len(word) > 40 or not _NUMBER.fullmatch(word):
                raise ModelError(f"line {number}: '{word:.40}' is not a number")
            values.append(_float(word))
    return values


def _float(word: str) -> float:
    return float(word.lower().replace("d", "e"))
