"""The steps around kriging that every library is given: estimating, fitting and validating."""

from typing import Any

from oracle.audit._adapters._problems import lines
from oracle.audit._check import Check

SURVEY = """
    import numpy as np
    rng = np.random.default_rng(1)
    samples = rng.uniform(0, 100, (40, 2))
    values = np.sin(samples[:, 0] / 12) + np.cos(samples[:, 1] / 15) + rng.normal(0, 0.5, 40)
"""
_CLASSES = "edges = np.arange(0, 90, 10.0)"
_GRID = """
    import numpy as np
    samples = np.array([(i, j) for i in range(6) for j in range(6)], dtype=float)
    values = (3 * samples[:, 0] + samples[:, 1] ** 2) % 7
    edges = np.arange(0, 7.0)
"""
_STOPPING = 1e-4
_FIT_NOTE = (
    "The result is the misfit of the library's fit, and the truth is the least misfit, proven. "
    f"Its stopping rule is allowed {_STOPPING:g} here."
)


def estimator_check(name: str, setup: str, call: str, options: str = "", **changes: Any) -> Check:
    """`call` gives the semivariance of the class `k`, and `options` are the oracle's."""
    arguments = ", ".join(filter(None, ["samples, values, edges", options]))
    fields: dict[str, Any] = {"argument": "k", "values": range(1, 5)} | changes
    truth = f"oracle.experimental_variogram({arguments}).semivariances[k]"
    return Check(name, setup=lines(SURVEY, _CLASSES, setup), call=call, truth=truth, **fields)


def ties_check(name: str, setup: str, call: str, closed: str) -> Check:
    """On a grid, many pairs lie exactly on the edge of a class."""
    return Check(
        f"{name} on a grid",
        setup=lines(_GRID, setup),
        call=call,
        truth=f"oracle.experimental_variogram(samples, values, edges, closed={closed!r})"
        ".semivariances[k]",
        argument="k",
        values=range(1, 5),
        note=f"Its classes are closed on the {closed}.",
    )


def fit_checks(name: str, setup: str, **changes: Any) -> list[Check]:
    """`setup` sets `lags`, `semivariances`, and `fitted`: its spherical fit at the lags."""
    scalings = {
        "values": "values, scales = values * 10.0**decade, [10, 1000]",
        "lengths": "unit = 10.0**decade\n"
        "samples, edges, scales = unit * samples, unit * edges, [10 * unit, 1000 * unit]",
    }
    fields: dict[str, Any] = {"discretisation": _STOPPING, "note": _FIT_NOTE} | changes
    return [
        Check(
            f"{name} against the unit of {kind}",
            setup=lines(SURVEY, _CLASSES, scaling, setup),
            call="np.sum((fitted - semivariances) ** 2)",
            truth="oracle.fit_variogram('spherical(1)', lags, semivariances, scales).misfit",
            argument="decade",
            values=[-3, 0, 3],
            **fields,
        )
        for kind, scaling in scalings.items()
    ]


def survey_check(name: str, setup: str, call: str, truth: str, **changes: Any) -> Check:
    """A cross-validation or a likelihood of the survey, against the model's `length`."""
    fields: dict[str, Any] = {"argument": "length", "values": [10, 40, 160], "condition": "1e3"}
    note = "The envelope is that of a matrix whose condition number is 1,000."
    fields = fields | {"note": note} | changes
    return Check(name, setup=lines(SURVEY, setup), call=call, truth=truth, **fields)
