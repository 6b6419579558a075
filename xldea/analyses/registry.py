"""Every analysis. The functions, flags, formulas, dropdowns and reference derive from this."""

from dataclasses import replace

from xldea.analyses.analysis import Analysis
from xldea.analyses.conditional import CONDITIONAL
from xldea.analyses.cost import COST
from xldea.analyses.directional import DIRECTIONAL
from xldea.analyses.efficiency import EFFICIENCY
from xldea.analyses.frontier import FRONTIER
from xldea.analyses.options import GAPS, Option, merged
from xldea.analyses.outliers import OUTLIERS
from xldea.analyses.panel_frontier import PANEL_FRONTIER
from xldea.analyses.productivity import PRODUCTIVITY
from xldea.analyses.shape_tests import CONVEXITY_TEST, RTS_TEST
from xldea.analyses.slack import SLACK
from xldea.analyses.two_stage import TWO_STAGE
from xldea.analyses.variable_test import VARIABLE_TEST

ANALYSES: dict[str, Analysis] = {
    analysis.name: replace(analysis, options=(*analysis.options, GAPS))  # It is the reader's.
    for analysis in (
        EFFICIENCY,
        SLACK,
        COST,
        DIRECTIONAL,
        TWO_STAGE,
        CONDITIONAL,
        RTS_TEST,
        CONVEXITY_TEST,
        VARIABLE_TEST,
        OUTLIERS,
        PRODUCTIVITY,
        FRONTIER,
        PANEL_FRONTIER,
    )
}
ANALYSIS = Option.choice("analysis", "What to work out.", *ANALYSES)
OPTIONS = merged(option for analysis in ANALYSES.values() for option in analysis.options)
VARYING_DEFAULTS = {
    option.name
    for analysis in ANALYSES.values()
    for option in analysis.options
    if option.default != OPTIONS[option.name].default
}
