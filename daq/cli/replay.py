"""`pumpbench replay`: play a run back."""

import time
from typing import Annotated

from typer import Option

from daq.cli.options import Json, RunFile, positive
from daq.cli.printing import print_json, warn
from daq.i18n import _

_FRAME = 0.2


def command(
    file: RunFile,
    speed: Annotated[
        str | None,
        Option("--speed", metavar="FACTOR", help=_("1 is real time. By default, all at once.")),
    ] = None,
    as_json: Json = False,
) -> None:
    from dataclasses import replace

    from daq.cli.narrator import Narrator
    from daq.session import Replay
    from daq.study import study_results

    factor = positive(speed, "--speed")
    with Replay(file) as replay:
        warn(replay.results.warnings)
        narrator = Narrator(replay.results.display(), status=factor is not None)
        if factor:
            frames = int(replay.duration / (factor * _FRAME)) + 1
            moments = (frame * factor * _FRAME for frame in range(frames + 1))
        else:
            moments = (
                t for t in sorted({e.time for e in replay.results.events} | {replay.duration})
            )
        for moment in moments:
            view = replay.seek(moment)
            if not as_json:
                narrator.narrate(view)
            time.sleep(_FRAME if factor else 0)
        if as_json:
            print_json(study_results(replace(replay.results, points=replay.view.points)).json())
