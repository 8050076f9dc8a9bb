"""Running the laboratory's methods by name, and Berquist-Sherman among them."""

import pandas as pd
import pytest

import course_lib as cl
from course_lib.simulate.lab_methods import ON_REQUEST, QUICK, SLOW


def test_named_methods_give_what_their_functions_give_on_any_number_of_cores():
    functions = {"Bornhuetter-Ferguson": QUICK["Bornhuetter-Ferguson"], **ON_REQUEST}
    options = {"scenarios": [[], "wrong prior", "inflation"]}
    named = cl.laboratory(3, methods=list(functions), cores=2, **options)
    pd.testing.assert_frame_equal(named.runs, cl.laboratory(3, methods=functions, **options).runs)
    assert not named.counts["refused"].any()


def test_the_default_list_leaves_out_those_on_request():
    lab = cl.laboratory(2, slow_replications=1, scenarios=[[]])
    assert list(lab.bias.index) == [*QUICK, *SLOW]


def test_the_settlement_adjustment_repairs_faster_settlement():
    names = ["Chain ladder", *(name for name in ON_REQUEST if "linear" in name)]
    verdicts = cl.laboratory(20, 1, scenarios=["faster"], methods=names).verdicts
    assert verdicts["faster"].tolist() == ["too high", "holds", "holds"]


@pytest.mark.parametrize("methods", [["Berquist"], [], {}, [len], 3])
def test_unknown_names_are_refused(methods):
    with pytest.raises(cl.DataError, match="method"):
        cl.laboratory(2, methods=methods)
