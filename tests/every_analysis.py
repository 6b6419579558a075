"""Simulated banks on which every analysis can run."""

import numpy as np

import xldea
from xldea.examples import simulated
from xldea.sample import PERIODS

BANKS = simulated.banks(60).assign(year=np.tile(np.arange(2001, 2011), 6))
PANEL = BANKS.assign(bank=np.repeat(BANKS["bank"][:6].to_numpy(), 10))
COLUMNS = {
    "inputs": ["staff", "funds"],
    "outputs": ["loans"],
    "prices": ["wage", "interest"],
    "covariates": ["listed", "bad_loans_pct"],
    "helping": ["premises"],
    "periods": ["year"],
    "hindering": ["age"],
    "directions": ["wage", "rent", "interest"],
}


def options_for(analysis):
    counts = {o.name: 40 for o in analysis.options if o.name.endswith("replications")}
    return counts | ({"estimator": "composed"} if analysis.name == "frontier" else {})


def table_for(analysis):
    return PANEL if PERIODS in analysis.roles else BANKS


def run(analysis, **options):
    banks = table_for(analysis).set_index("bank")
    data = {role.name: banks[COLUMNS[role.name]] for role in analysis.roles}
    return getattr(xldea, analysis.function)(**data, **options_for(analysis) | options)
