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
    if markers and "row" in metafunc.fixturenames:
        from oracle.testing._rows import chosen_rows

        rows = [row for marker in markers for row in chosen_rows(*marker.args, **marker.kwargs)]
        metafunc.parametrize("row", rows, ids=str)
