"""Draws every tested specimen as built, as `predict` does, and writes the package's table of their loads."""

import csv
import io
import zlib
from collections.abc import Iterator, Sequence
from math import exp
from statistics import median, stdev

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.checked_model import Model
from fiberfe.errors import ModelError
from fiberfe.evidence.model_error import AS_BUILT, departures
from fiberfe.model.station import Test
from fiberfe.station.runs import AsBuilt, mesh_for
from fiberfe.station.unknowns import Unknowns, standard_normals
from validation import evidence
from validation.common import replace_file
from validation.specimens import Specimen

SAMPLES = 24


def results(specimen: Specimen, count: int = SAMPLES) -> Iterator[CaseResult | ModelError]:
    """Of each sample. A case with ends of its own keeps them, since its series reads the load up to those."""
    model = _left_open(specimen.model())
    ((name, case),) = model.cases.items()
    unknowns = Unknowns(model, Test(measured=specimen.series.measured))
    meshes: dict[str, list[int]] = {}
    seed = zlib.crc32(f"{specimen.series.name}/{specimen.name}".encode())
    for sample in standard_normals(count, unknowns.size, seed):
        values = unknowns.values(sample)
        try:
            with np.errstate(all="ignore"):
                built = AsBuilt(unknowns.properties.structure(values), unknowns.geometry.shape(values), [], meshes)
                attempt = built.to_failure(name) if case.until is None else built.as_asked(name)
                meshes, result = meshes or {name: mesh_for([attempt])}, attempt.run.result()
        except ModelError as error:
            yield error
        else:
            yield result


def loads(specimen: Specimen) -> list[float | str]:
    """In kN; or, for a sample that gave none, the reason."""
    return [load_in(specimen, result) for result in results(specimen)]


def load_in(specimen: Specimen, result: CaseResult | ModelError) -> float | str:
    try:
        return str(result) if isinstance(result, ModelError) else specimen.read(result)
    except RuntimeError as error:
        return str(error)


def summary(found: Sequence[float | str]) -> tuple[float, float, int, int]:
    """The median, the standard deviation of the logarithm, and the samples: all, and those that gave no load."""
    logs = np.log([load for load in found if not isinstance(load, str)]).tolist()
    return exp(median(logs)), stdev(logs), len(found), len(found) - len(logs)


def _left_open(model: Model) -> Model:
    """An X-brace's model spells out the usual bow and residual stress. Nobody measured those, so they are drawn."""
    return model.replace(defaults=model.defaults.replace(bow=None, residual_stress=None))


def write_table() -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("series", "specimen", "median", "scatter", "samples", "failed"))
    for specimen in evidence.specimens():
        found = loads(specimen)
        for reason in (each for each in found if isinstance(each, str)):
            print(f"{specimen.series.name}, {specimen.name}: a sample gave no load: {reason}", flush=True)
        middle, scatter, *counts = summary(found)
        writer.writerow((specimen.series.name, specimen.name, f"{middle:.5g}", f"{scatter:.4f}", *counts))
    replace_file(AS_BUILT, text.getvalue().encode())
    departures.cache_clear()
