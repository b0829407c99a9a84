"""Nonlinear fiber-beam analysis of steel-angle lattice structures.

The names below are the public API, with the formula modules of `fiberfe.design`. All else is private.
They are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from fiberfe._version import __version__ as __version__

if TYPE_CHECKING:
    from fiberfe import design as design
    from fiberfe.analysis.results.result import CaseResult as CaseResult, Result as Result
    from fiberfe.checking import check as check
    from fiberfe.checks.results import CheckResult as CheckResult
    from fiberfe.errors import (
        FiberfeError as FiberfeError,
        MechanismError as MechanismError,
        ModelError as ModelError,
        OutputError as OutputError,
    )
    from fiberfe.io.ground.expand import read_ground as read_ground
    from fiberfe.io.measured import MeasuredCurve as MeasuredCurve, read_measured_curve as read_measured_curve
    from fiberfe.io.model_file import read_model as read_model, tower as tower, write_model as write_model
    from fiberfe.io.result_file import read_result as read_result, write_result as write_result
    from fiberfe.model.cases import Case as Case
    from fiberfe.model.connections import Joint as Joint, Link as Link, Spring as Spring
    from fiberfe.model.loading import LoadSet as LoadSet
    from fiberfe.model.members import Material as Material, Member as Member
    from fiberfe.checked_model import Model as Model
    from fiberfe.model.shapes import Section as Section
    from fiberfe.model.units import Units as Units
    from fiberfe.one_section import (
        critical_stress as critical_stress,
        cross_section as cross_section,
        plot_section as plot_section,
        signature_curve as signature_curve,
    )
    from fiberfe.report.figures import plot_curve as plot_curve, plot_deformed as plot_deformed, plot_mode as plot_mode
    from fiberfe.report.model_page import write_view as write_view
    from fiberfe.report.outputs import write_outputs as write_outputs, write_report as write_report
    from fiberfe.runner import run as run
    from fiberfe.sections.cross_section import CrossSection as CrossSection
    from fiberfe.sizing.results import SizingResult as SizingResult
    from fiberfe.sizing.size import size as size
    from fiberfe.station.prediction import predict as predict
    from fiberfe.station.results import Prediction as Prediction
    from fiberfe.station.programme.plan import plan as plan
    from fiberfe.station.programme.results import Programme as Programme
    from fiberfe.studies.loss import loss as loss
    from fiberfe.studies.loss_results import LossResult as LossResult
    from fiberfe.studies.study import study as study
    from fiberfe.studies.results import StudyResult as StudyResult
    from fiberfe.towers.x_brace import x_brace as x_brace
else:
    _HOMES = {
        "analysis.results.result": ("CaseResult", "Result"),
        "checking": ("check",),
        "checks.results": ("CheckResult",),
        "errors": ("FiberfeError", "MechanismError", "ModelError", "OutputError"),
        "io.ground.expand": ("read_ground",),
        "io.measured": ("MeasuredCurve", "read_measured_curve"),
        "io.model_file": ("read_model", "tower", "write_model"),
        "io.result_file": ("read_result", "write_result"),
        "model.cases": ("Case",),
        "model.connections": ("Joint", "Link", "Spring"),
        "model.loading": ("LoadSet",),
        "model.members": ("Material", "Member"),
        "checked_model": ("Model",),
        "model.shapes": ("Section",),
        "model.units": ("Units",),
        "one_section": ("critical_stress", "cross_section", "plot_section", "signature_curve"),
        "report.figures": ("plot_curve", "plot_deformed", "plot_mode"),
        "report.model_page": ("write_view",),
        "report.outputs": ("write_outputs", "write_report"),
        "runner": ("run",),
        "sections.cross_section": ("CrossSection",),
        "sizing.results": ("SizingResult",),
        "sizing.size": ("size",),
        "station.prediction": ("predict",),
        "station.results": ("Prediction",),
        "station.programme.plan": ("plan",),
        "station.programme.results": ("Programme",),
        "studies.loss": ("loss",),
        "studies.loss_results": ("LossResult",),
        "studies.study": ("study",),
        "studies.results": ("StudyResult",),
        "towers.x_brace": ("x_brace",),
    }
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name: str) -> object:
        if name == "design":
            return _import_module("fiberfe.design")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(_import_module(f"fiberfe.{home}"), name)
        raise AttributeError(f"module 'fiberfe' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "design"]
