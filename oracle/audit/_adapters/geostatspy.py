"""GeostatsPy."""

from oracle.audit._adapters._workflow import estimator_check
from oracle.audit._check import Adapter
from oracle.audit._programs.geostatspy import PROGRAM

# Its classes are centred on the multiples of the lag, and come after one of the distance 0.
_GAMV = """
    import pandas as pd
    from geostatspy import geostats
    frame = pd.DataFrame(np.c_[samples, values], columns=['x', 'y', 'z'])
    edges = np.r_[0, edges[1:] - 5]
    found = geostats.gamv(frame, 'x', 'y', 'z', -1e9, 1e9, 10.0, 5.0, 8, {}, 0)
"""

ADAPTER = Adapter(
    "geostatspy",
    [
        estimator_check("gamv", _GAMV.format("0.0, 90.0, 1e9"), "found[1][k + 1]"),
        estimator_check(
            "gamv in a direction",
            _GAMV.format("60.0, 30.0, 12.0"),
            "found[1][k + 1]",
            "direction=['sqrt(3)', 1], tolerance=30, bandwidth=12",
        ),
    ],
    program=PROGRAM,
)
