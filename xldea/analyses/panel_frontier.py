"""A Cobb-Douglas frontier for units followed over time (Desli 1999, chapter 2)."""

import numpy as np
import pandas as pd

from xldea.analyses import cobb_douglas, options
from xldea.analyses.analysis import Analysis, Findings, Settings
from xldea.analyses.coefficients import COEFFICIENT_COLUMNS
from xldea.analyses.design import SPARE_UNITS, Design, require_estimable
from xldea.analyses.scores import UNIT
from xldea.analyses.timeline import PERIOD, Timeline
from xldea.arrays import Floats, Integers
from xldea.errors import DataError, OptionError
from xldea.parametric.panel import Panel, PanelFit
from xldea.result import Chart, Column, Series, Table
from xldea.sample import COVARIATES, INPUTS, OUTPUTS, PERIODS, Sample
from xldea.words import counted, percent

TREND = options.Option.choice("trend", "Whether the frontier moves with time.", "yes", "no")
OWN_TERMS = ("phi", "theta", "sigma_w2", "sigma_v2", "sigma_u2")
FEW_PERIODS = 30
OWN_BEST = (
    "A score measures only the period's new shortfall, against the unit's own best period. It "
    "takes what was carried over as given, as does the frontier output, so a lasting fall lowers "
    "the score once. To compare units, use their long-run productivity. A unit's first period has "
    "no score, since the model needs the one before."
)


def _estimate(sample: Sample, settings: Settings) -> Findings:
    x, y = cobb_douglas.logs(sample)
    timeline = Timeline.of(sample)
    shifting, shifters, notes = _shifters(sample, timeline, settings)
    terms = [*((name, "input") for name in sample.inputs.names), *shifting]
    rows = timeline.order[timeline.previous[timeline.order] >= 0]
    before, units = timeline.previous[rows], np.unique(timeline.units[rows], return_inverse=True)[1]
    _require_enough([name for name, _ in terms], np.hstack([x, shifters])[rows], units)
    data = np.column_stack([y, x])
    fit = Panel(data[rows], data[before], shifters[rows], units, before == np.roll(rows, 1)).fit()

    terms += [(name, "model") for name in OWN_TERMS]
    level = settings["confidence"]
    coefficients = cobb_douglas.normal_coefficients(terms, fit.parameters, fit.covariance, level)
    # A lasting push γ on the intercept builds up, through φ, to γ/(1 − φ).
    growth = (
        fit.parameters[x.shape[1]] / (1 - fit.parameters[-5])
        if settings["trend"] == "yes"
        else np.nan
    )
    scores = _scores(sample, timeline, rows, fit, growth)
    summary = [
        f"This fits a Cobb-Douglas frontier for {sample.outputs.names[0]} to "
        f"{counted(units.max() + 1, 'unit')} over {counted(len(set(timeline.time)), 'period')}.",
        *cobb_douglas.elasticity_sentences(coefficients),
        *_change_sentences(coefficients, scores, growth, fit),
    ]
    notes = [*_limit_notes(fit, len(rows) / (units.max() + 1)), OWN_BEST, *timeline.notes, *notes]
    charts = [_chart(scores, timeline)] if scores["efficiency"].notna().any() else []
    tables = {"coefficients": coefficients, "scores": scores}
    notes += cobb_douglas.elasticity_notes(coefficients)
    return Findings(tables, summary, notes, charts, {"Log-likelihood": fit.log_likelihood})


def _shifters(
    sample: Sample, timeline: Timeline, settings: Settings
) -> tuple[list[tuple[str, str]], Floats, list[str]]:
    """The terms that move the intercept, their columns, and notes."""
    terms, columns = [("time", "model")], timeline.time[:, None]
    if settings["trend"] == "no":
        terms, columns = [], columns[:, :0]
    if COVARIATES not in sample.variables:
        if settings["terms"]:
            raise OptionError("'terms' are made of covariates, and there are none.")
        return terms, columns, []
    design = Design.of(sample, settings["terms"])
    return terms + design.kinds[1:], np.hstack([columns, design.matrix[:, 1:]]), design.notes


def _require_enough(names: list[str], columns: Floats, units: Integers) -> None:
    """Each unit has an intercept of its own, so only changes within a unit inform the rest."""
    if len(units) - len(set(units)) < len(names) + len(OWN_TERMS) + SPARE_UNITS:
        raise DataError(
            "Too few units appear in three or more periods in a row. Give a row for each unit and "
            "period, and choose the column that names the units (in Python, the index)."
        )
    within = columns - pd.DataFrame(columns).groupby(units).transform("mean").to_numpy()
    within[np.abs(within) < 1e-12 * np.abs(columns).max(axis=0)] = 0
    require_estimable(["", *names], np.c_[np.ones(len(units)), within], "periods of each unit")


def _scores(
    sample: Sample, timeline: Timeline, rows: Integers, fit: PanelFit, growth: float
) -> pd.DataFrame:
    efficiency, intercepts, levels = np.full((3, len(sample.units)), np.nan)
    efficiency[rows] = np.exp(fit.inefficiency) if fit.noise_share < 1 else np.nan
    intercepts[rows], levels[rows] = fit.intercepts, np.exp(fit.levels - fit.levels.max())
    previous, output = timeline.previous, sample.outputs.values[:, 0]
    elapsed = np.where(previous >= 0, timeline.time - timeline.time[previous], np.nan)
    return pd.DataFrame(
        {
            "unit": sample.units,
            "period": timeline.periods,
            "efficiency": efficiency,
            "efficiency_change": efficiency / efficiency[previous],
            "technical_change": np.exp(growth * elapsed),
            "output": output,
            "frontier_output": output / efficiency,
            "productivity": levels,
            "intercept": intercepts,
        }
    )


def _change_sentences(
    coefficients: pd.DataFrame, scores: pd.DataFrame, growth: float, fit: PanelFit
) -> list[str]:
    sentences = []
    if scores["efficiency"].notna().any():
        change = np.expm1(np.log(scores["efficiency_change"]).mean())
        sentences.append(
            f"The average score is {scores['efficiency'].mean():.3f}. Efficiency changes by "
            f"{change:+.1%} from one period to the next on average."
        )
    if (phi := fit.parameters[-5]) > 0:
        sentences.append(f"Of any shortfall, {percent(phi)} carries over into the next period.")
    if not np.isnan(growth):
        time = coefficients.query("term == 'time' and kind == 'model'").iloc[0]
        # The long-run effect has no bound unless φ is surely below 1.
        is_clear = time["lower"] * time["upper"] > 0 and coefficients["upper"].iloc[-6] < 1
        doubt = "" if is_clear else " That could be chance."
        step = scores["technical_change"].median() - 1
        sentences.append(
            f"Apart from that, the frontier itself moves by {step:+.1%} a period.{doubt}"
        )
    return sentences


def _limit_notes(fit: PanelFit, periods_each: float) -> list[str]:
    notes = []
    limit = "The best fit would make the variance of {} negative, so it was held at 0: {}."
    if fit.noise_share == 0:
        notes.append(limit.format("noise", "every shortfall counts as inefficiency"))
    if fit.noise_share == 1:
        notes.append(limit.format("inefficiency", "the model sees only noise, and gives no scores"))
    if periods_each < FEW_PERIODS:
        notes.append(
            f"With under {FEW_PERIODS} periods for each unit, the share that carries over (phi) "
            "comes out too low, its interval often misses, and inefficiency can be mistaken for "
            "noise. Treat the results as rough."
        )
    return notes


def _chart(scores: pd.DataFrame, timeline: Timeline) -> Chart:
    by_period = scores.assign(time=timeline.time).dropna(subset="efficiency").groupby("time")
    efficiency = by_period["efficiency"]
    bounds = efficiency.min().to_numpy(), efficiency.max().to_numpy()
    name = "Average, with the lowest and highest unit"
    return Chart(
        title="Efficiency over time",
        x_title="",
        y_title="Efficiency",
        series=[Series(name, "dot", efficiency.mean().to_numpy(), bounds=bounds)],
        categories=[str(period) for period in by_period["period"].first()],
        y_range=(None, 1),
    )


PANEL_FRONTIER = Analysis(
    name="panel-frontier",
    function="panel_frontier",
    title="Fitted frontier over time",
    help="Fit a frontier to units followed over time, and split efficiency from technical change.",
    roles=(INPUTS, OUTPUTS, PERIODS, COVARIATES.optional()),
    options=(TREND, options.TERMS, options.CONFIDENCE),
    tables={
        "coefficients": Table(
            "Coefficients",
            f"{cobb_douglas.ABOUT_COEFFICIENTS} phi is the share of a shortfall that carries over; "
            "sigma_v2 and sigma_u2 are the variances of noise and inefficiency, and theta and "
            "sigma_w2 describe their sum.",
            COEFFICIENT_COLUMNS,
        ),
        "scores": Table(
            "Scores",
            "Each unit's efficiency in each period, against its own best.",
            {
                "unit": UNIT,
                "period": PERIOD,
                "efficiency": Column("Efficiency", "score", "1 in the unit's best period."),
                "efficiency_change": Column(
                    "Efficiency change", "score", "This score over the last. Above 1 is better."
                ),
                "technical_change": Column(
                    "Technical change", "score", "The factor by which the frontier moved meanwhile."
                ),
                **cobb_douglas.OUTPUT_COLUMNS,
                "productivity": Column(
                    "Long-run productivity",
                    "score",
                    "What the unit usually gets from given inputs, as a share of the best unit's.",
                ),
                "intercept": Column(
                    "Unit's intercept", "number", "The model's α, with Greene's correction."
                ),
            },
            per_unit=True,
        ),
    },
    estimate=_estimate,
)
