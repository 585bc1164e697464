"""Random problems in random layouts, orders and headings are read rightly, or can be put right."""

import random
import subprocess

import numpy as np
import pytest

from command import command, cures_in
from random_tables import LAYOUTS, random_case

SEEDS = range(12)


def attempt(case, options=()):
    """Returns "right", "wrong" or "refused", and the messages."""
    done = subprocess.run(command(["data", "convert", *case.arguments, *options, "--to", "orlib"]),
                          capture_output=True, text=True)
    if done.returncode != 0:
        assert done.returncode == 2, done.stderr
        return "refused", done.stderr
    sites, customers, *numbers = map(float, done.stdout.split())
    fixed = numbers[1:2 * int(sites):2]
    service = np.reshape(numbers[2 * int(sites):], (int(customers), -1))[:, 1:].T
    # A distance may be off by a metre, which the demand multiplies.
    is_right = (fixed == case.fixed and service.shape == np.shape(case.service)
                and np.allclose(service, case.service, rtol=0, atol=0.05))
    return "right" if is_right else "wrong", done.stderr


def cases(layout, oddness):
    for seed in SEEDS:
        case = random_case(random.Random(f"{layout} {oddness} {seed}"), layout, oddness)
        case.write()
        yield case


@pytest.mark.parametrize("layout", LAYOUTS)
def test_usual_headings_need_no_option(layout):
    for case in cases(layout, 0):
        assert attempt(case)[0] == "right", case


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_strange_heading_is_read_rightly_or_has_a_cure(layout):
    for case in cases(layout, 1):
        outcome, message = attempt(case)
        cured = [attempt(case, cure)[0] for cure in cures_in(message)]
        assert "refused" not in cured, (case, message)
        # A table that release 2 read must still be read, so some cures come in a notice.
        assert "right" in [outcome, *cured], (case, message)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_what_is_stated_counts_whatever_the_headings_say(layout):
    for case in cases(layout, 2):
        assert attempt(case, case.statements)[0] == "right", case
