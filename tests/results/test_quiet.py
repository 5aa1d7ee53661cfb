"""`quiet` holds back a ReliabilityWarning of the reader's own, and nothing more."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import varred_helpers as vr


class OwnDoubt(vr.ReliabilityWarning):
    pass


def warn(category=vr.ReliabilityWarning):
    warnings.warn("my own doubt", category, stacklevel=1)


@pytest.mark.parametrize("action", ["always", "default", "error"])
@pytest.mark.parametrize("category", [vr.ReliabilityWarning, OwnDoubt])
def test_it_outranks_filters_that_were_set_since_the_last_block(action, category):
    with warnings.catch_warnings(record=True) as caught:
        for _ in range(2):
            warnings.simplefilter(action)
            with vr.quiet():
                warn(category)
    assert caught == []


def test_other_warnings_other_threads_and_later_lines_still_warn():
    with warnings.catch_warnings(action="error"), ThreadPoolExecutor(1) as other_thread:
        other_thread.submit(int).result()  # started outside the block
        with vr.quiet():
            with pytest.raises(UserWarning):
                warn(UserWarning)
            with pytest.raises(vr.ReliabilityWarning):
                other_thread.submit(warn).result()
        with pytest.raises(vr.ReliabilityWarning):
            warn()


def test_filters_do_not_pile_up():
    before = len(warnings.filters)
    for _ in range(5):
        with vr.quiet():
            warn()
    assert len(warnings.filters) <= before + 1
