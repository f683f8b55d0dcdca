"""The pytest plugin. It is outside the package so that a run that does not use it loads nothing."""

import pytest

_ARGUMENT_OF_MARK = {"golden": "row", "kriging_problems": "problem"}


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "golden(table, group=None, directory=None, **arguments): run the test on each `row` of a "
        "golden table, or on those of a group or with these arguments",
    )
    config.addinivalue_line(
        "markers",
        "kriging_problems(without=(), only=None, also=()): run the test on each certified kriging "
        "`problem` that these features allow",
    )


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    markers = list(metafunc.definition.iter_markers("golden"))
    if markers:
        from oracle.testing.internal import chosen_rows

        rows = [row for marker in markers for row in chosen_rows(*marker.args, **marker.kwargs)]
        if "row" in metafunc.fixturenames:
            metafunc.parametrize("row", rows, ids=str)
    marker = metafunc.definition.get_closest_marker("kriging_problems")
    if marker and "problem" in metafunc.fixturenames:
        from oracle.testing import kriging_problems

        metafunc.parametrize("problem", kriging_problems(*marker.args, **marker.kwargs), ids=str)


def pytest_runtest_setup(item: pytest.Item) -> None:
    """This also sees the methods of a unittest.TestCase, which pytest never parametrizes."""
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    for mark, argument in _ARGUMENT_OF_MARK.items():
        if item.get_closest_marker(mark) and argument not in parameters:
            pytest.fail(
                f"{item.name} is marked {mark} but takes no {argument}, so it would check nothing; "
                f"give it an argument `{argument}` with no default, outside a unittest.TestCase, "
                "or remove the mark",
                pytrace=False,
            )
