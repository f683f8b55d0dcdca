"""The pytest plugin. It is outside the package so that a run that does not use it loads nothing."""

import pytest


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "golden(table, group=None, directory=None, **arguments): run the test on each `row` of a "
        "golden table, or on those of a group or with these arguments",
    )


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    markers = list(metafunc.definition.iter_markers("golden"))
    if markers:
        from oracle.testing._rows import chosen_rows

        rows = [row for marker in markers for row in chosen_rows(*marker.args, **marker.kwargs)]
        if "row" in metafunc.fixturenames:
            metafunc.parametrize("row", rows, ids=str)


def pytest_runtest_setup(item: pytest.Item) -> None:
    """This also sees the methods of a unittest.TestCase, which pytest never parametrizes."""
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    if item.get_closest_marker("golden") and "row" not in parameters:
        pytest.fail(
            f"{item.name} is marked golden but takes no row, so it would check nothing; give it an "
            "argument `row` with no default, outside a unittest.TestCase, or remove the mark",
            pytrace=False,
        )
