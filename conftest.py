"""Settings shared by the unit tests, the docstring examples and the notebooks."""

import os

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import varred_helpers as vr

# Progress lines appear only on slow runs, so they would make a notebook's output vary.
os.environ["VARRED_PROGRESS"] = "0"
plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def names_for_examples_and_no_leftover_figures(doctest_namespace):
    doctest_namespace.update(np=np, stats=stats, vr=vr)
    yield
    plt.close("all")
