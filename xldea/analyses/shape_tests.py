"""Tests that tell the analyst which technology to use: returns to scale, and convexity."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xldea.analyses import bootstraps, commentary, options
from xldea.analyses.analysis import Analysis, Findings, Settings
from xldea.analyses.hypotheses import hypothesis_table
from xldea.analyses.requirements import require_radial
from xldea.analyses.scores import axis_floor
from xldea.errors import OptionError
from xldea.inference.shape import shape_test
from xldea.measures.radial import Radial
from xldea.result import Chart, Series
from xldea.sample import INPUTS, OUTPUTS, Sample
from xldea.words import counted

CAUTION = (
    "A hypothesis that is not rejected is not proved: the sample may be too small to tell. The "
    "test assumes that inefficiency is unrelated to size and mix. If it is related, the test may "
    "reject for that reason alone."
)


@dataclass(frozen=True)
class _Hypothesis:
    words: str
    rts: str
    looser: str


_RETURNS = (
    _Hypothesis("Returns to scale are constant", "crs", "vrs"),
    _Hypothesis("Returns to scale never increase", "nirs", "vrs"),
    _Hypothesis("Returns to scale never decrease", "ndrs", "vrs"),
)
_AGAINST = {
    "crs": "against units of any size (crs)",
    "vrs": "against mixes of similar size (vrs)",
    "fdh": "against single units (fdh)",
}
_CONVEXITY = (_Hypothesis("Any mix of units is possible (convexity)", "vrs", "fdh"),)


def _tester(hypotheses: tuple[_Hypothesis, ...]) -> Callable[[Sample, Settings], Findings]:
    def estimate(sample: Sample, settings: Settings) -> Findings:
        level = 1 - settings["confidence"]
        if settings["replications"] < (needed := round(2 / level)):
            raise OptionError(f"At this confidence, the test needs at least {needed} replications.")
        strictest, order = hypotheses[0], bootstraps.unit_order(sample)
        require_radial(sample, strictest.rts, settings["orientation"])
        x, y = sample.inputs.values[order], sample.outputs.values[order]
        model, runner = (
            Radial(x, y, strictest.rts, settings["orientation"]),
            bootstraps.runner(settings),
        )
        found = [shape_test(replace(model, rts=h.rts), h.looser, runner) for h in hypotheses]
        statistics, p_values = np.array(found).T
        kept = {h: p for h, p in zip(hypotheses, p_values, strict=True) if p > level + 1e-12}
        best = strictest if strictest in kept else max(kept, key=kept.__getitem__, default=None)
        chosen = best.rts if best else strictest.looser
        advice = f"Use rts {chosen}."
        if best and best.looser == "fdh":
            advice = "Mixes are fine, so fdh is not needed; rts-test chooses among the rest."
        table = pd.DataFrame(
            {
                "hypothesis": [h.words for h in hypotheses],
                "statistic": statistics,
                "p_value": p_values,
                "verdict": [
                    f"{'Not rejected' if h in kept else 'Rejected'}. {advice}" for h in hypotheses
                ],
            }
        )
        summary = [
            f"{advice} Each unit may be compared with {commentary.TECHNOLOGY_WORDS[chosen]}. That "
            f"is the conclusion of a test on {counted(len(x), 'unit')}, at the {level * 100:g}% "
            "level.",
            *(
                f"{h.words}: the data {'is consistent with' if h in kept else 'rejects'} this "
                f"(p = {p:.3f})."
                for h, p in zip(hypotheses, p_values, strict=True)
            ),
        ]
        strict, loose = model.efficiency(), replace(model, rts=strictest.looser).efficiency()
        notes = [CAUTION, *commentary.crowding_notes(sample, (loose == 1).sum())]
        ends = np.array([strict.min(), 1.0])
        chart = Chart(
            title="How much each unit's score depends on the choice",
            x_title=f"Score {_AGAINST[strictest.rts]}",
            y_title=f"Score {_AGAINST[strictest.looser]}",
            series=[Series("Units", "dot", loose, strict), Series("The same", "line", ends, ends)],
            x_range=(axis_floor(ends[0]), 1),
            y_range=(axis_floor(ends[0]), 1),
        )
        return Findings({"test": table}, summary, notes, [chart])

    return estimate


RTS_TEST = Analysis(
    name="rts-test",
    function="rts_test",
    title="Returns to scale",
    help="Test whether size matters, and so which returns to scale to assume.",
    roles=(INPUTS, OUTPUTS),
    options=(
        options.ORIENTATION,
        options.REPLICATIONS,
        options.CONFIDENCE,
        options.SEED,
        options.WORKERS,
    ),
    tables={
        "test": hypothesis_table(
            "Whether the data is consistent with each assumption about the frontier.",
            "The share of the measured inefficiency that goes away without the hypothesis.",
        )
    },
    estimate=_tester(_RETURNS),
)
CONVEXITY_TEST = replace(
    RTS_TEST,
    name="convexity-test",
    function="convexity_test",
    title="Convexity",
    help="Test whether units may be compared with mixes of others, or only with single ones.",
    estimate=_tester(_CONVEXITY),
)
