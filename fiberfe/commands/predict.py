"""fiberfe predict: the failure loads of the structure as built, and which tests may be skipped."""

from pathlib import Path
from typing import Annotated

import typer

from fiberfe.commands._batch import AsJson, Scheduler, Workers, show, stage_bar


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file.")],
    readings: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A CSV file or workbook of readings, in place of the test table's."),
    ] = None,
    case: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Predict only this case; may be repeated.")
    ] = None,
    risk: Annotated[
        float | None,
        typer.Option(help="The accepted chance that any skipped case fails below load factor 1; 0.05 unless given."),
    ] = None,
    samples: Annotated[int | None, typer.Option(help="How many structures as built to draw.")] = None,
    seed: Annotated[int | None, typer.Option(help="The seed of the draws.")] = None,
    out: Annotated[
        Path | None, typer.Option(help="The folder for the results; MODEL's name with -prediction unless given.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Predict each case's failure load as built, and which tests may be skipped. Run it again to resume."""
    from fiberfe.station.output import FILES, prediction_text
    from fiberfe.station.prediction import predict

    if out is None and not as_json:
        out = Path(f"{model.stem}-prediction")
    # A path in the test table starts at the model's folder, and one on the command line at the current folder.
    given = {"readings": readings and str(readings.absolute()), "risk": risk, "samples": samples, "seed": seed}
    test = {key: value for key, value in given.items() if value is not None}
    with stage_bar() as progress:
        prediction = predict(
            model, case or None, test=test or None, out=out, workers=workers, scheduler=scheduler, progress=progress
        )
    show(prediction, None if as_json else prediction_text(prediction), out, FILES, result_last=True)
