"""The joints table of a model whose bolts are changed."""

import re
from typing import Any

from fiberfe.checked_model import Model
from fiberfe.model.connections import Joint
from fiberfe.sizing.names import unused
from fiberfe.sizing.options import Bolts
from fiberfe.structure.bolting import BOLT_FU, END_DISTANCE_IN_DIAMETERS, PITCH_IN_DIAMETERS

_SIZE_AND_COUNT = re.compile(r"(M[\d.]+|[\d/-]+in)x\d+|\d+xM\d+")
_POWER_OF_DIAMETER = {"end_distance": 1, "pitch": 1, "preload": 2, "slip_load": 2}


class JointTable:
    """Each method gives the name of a joint, and puts that in `joints`."""

    def __init__(self, model: Model) -> None:
        self.joints, self._units = dict(model.joints), model.units

    def usual(self, bolts: Bolts, plate: str = "member") -> str:
        """With nothing given but its bolts."""
        keys = {"diameter": self._size(bolts.diameter), "bolts": bolts.number} | self._grade(bolts, None)
        name = f"{bolts.size}x{bolts.number}" + "-plate" * (plate != "member")
        return self._named(name, Joint(**keys, plate=plate))

    def changed(self, name: str, bolts: Bolts, count: int, in_old_holes: bool) -> str:
        """With `count` of these bolts. Holes that are reamed stay where they are."""
        old = self.joints[name]
        keys = {key: getattr(old, key) for key in Joint.model_fields if key in old.model_fields_set}
        keys |= {"diameter": self._size(bolts.diameter), "bolts": count} | self._grade(bolts, old.bolt_fu)
        if abs((scale := keys["diameter"] / old.diameter) - 1) < 1e-6:
            keys["diameter"] = old.diameter
        else:
            keys |= {key: keys[key] * scale**power for key, power in _POWER_OF_DIAMETER.items() if keys.get(key)}
            keys = {key: value for key, value in keys.items() if not key.startswith("bearing_")}
            if in_old_holes:
                keys["end_distance"] = old.end_distance or END_DISTANCE_IN_DIAMETERS * old.diameter
                keys["pitch"] = old.pitch or PITCH_IN_DIAMETERS * old.diameter
        if old.slip_load:
            keys["slip_load"] *= count / old.bolts
        if (new := Joint(**keys)).model_dump() == old.model_dump():
            return name
        words = f"{bolts.size}x{count}"
        renamed = _SIZE_AND_COUNT.sub(words, name, 1) if _SIZE_AND_COUNT.match(name) else f"{name}-{words}"
        return self._named(renamed + f"-fu{bolts.fu or 0:.0f}" * (new.bolt_fu != old.bolt_fu), new)

    def _size(self, millimetres: float) -> float:
        return round(millimetres / self._units.section_in_mm, 9)

    def _grade(self, bolts: Bolts, own: float | None) -> dict[str, Any]:
        unit = self._units.stress_in_mpa
        is_other = bolts.fu is not None and abs(bolts.fu - (own * unit if own else BOLT_FU)) > 1e-6
        return {"bolt_fu": round(bolts.fu / unit, 6)} if bolts.fu and is_other else {}

    def _named(self, name: str, joint: Joint) -> str:
        others = {key for key, own in self.joints.items() if own.model_dump() != joint.model_dump()}
        self.joints.setdefault(name := unused(name, others), joint)
        return name
