"""A request past each stated limit, with words of its refusal.

Run as a script, it makes them all under a cap on memory and prints what came of each.
"""

import json
import resource
import tempfile
from pathlib import Path

from click.testing import CliRunner

import oracle
from oracle import LimitError, as_model, as_value, tables
from oracle.cli._main import command

SQUARE = "box([0, 0], [1, 1])"
MILLION = "{ from = 1, to = 1000000, step = 1 }"
ENDLESS = range(10**30)


def call(name, *arguments, digits=20, max_bits=None, **named):
    def request():
        result = getattr(oracle, name)(*arguments, **named)
        for _, value in oracle.catalogue.values_of(result):
            value.decimal(digits, max_bits=max_bits)

    return request


def run(*words):
    def request():
        result = CliRunner().invoke(command, words, catch_exceptions=False)
        if result.exit_code == 2:
            raise LimitError(result.stderr)

    return request


def spec(group, start='quantity = "variogram"'):
    def request():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "large.toml").write_text(f"{start}\n[groups.large]\n{group}\n")
            tables.build(folder, Path(folder, "golden"), jobs=1)

    return request


def lags(text, **named):
    return spec(f'model = "linear()"\nlag = {text}', **named)


def nested(depth, width=1):
    rows = [1]
    for _ in range(depth):
        rows = [rows] * width
    return rows


def line(count):
    return [[k] for k in range(count)]


def terms(count):
    return " + ".join(f"spherical({k + 1})" for k in range(count))


TEXTS = {
    "a huge exponent": (run("eval", "bernoulli_number", "index=1e999999999"), "39321 digits"),
    "a tiny number": (lambda: as_value("1e-999999999"), "39321 digits"),
    "a tower": (lambda: as_value("9^9^9"), "within a factor"),
    "digits": (run("eval", "bernoulli_number", "index=3", "--digits", "1000000000"), "to 100000"),
    "max-bits": (run("eval", "bernoulli_number", "index=3", "--max-bits", "9" * 12), "to 4000000"),
    "brackets": (lambda: as_value("(" * 10**5 + "1" + ")" * 10**5), "nest 40 deep"),
    "nested models": (lambda: as_model("anisotropic(" * 10**4), "nest 40 deep"),
    "characters": (lambda: as_value("1" * 1_000_001), "1000000 characters"),
    "items of a text": (call("cavalieri_error", f"[{'1,' * 400_000}]", 1), "100000 items"),
    "terms of a sum": (lambda: as_value("1+" * 400_000 + "1"), "1000 terms"),
    "factors": (lambda: as_value("pi*" * 300_000 + "1"), "1000 terms"),
    "huge numbers in a text": (call("cavalieri_error", f"[{'9^40000,' * 90_000}]", 1), "in all"),
    "terms of a model": (lambda: as_model(terms(900)), "100 different terms"),
    "a result's exponent": (call("covariance", "gaussian(1)", "1e30"), "decimal exponent"),
}
LISTS = {
    "an endless vector": (call("variogram", "linear()", ENDLESS), "1 to 20 items"),
    "an endless list": (call("cavalieri_error", ENDLESS, 1), "100000 items"),
    "endless coefficients": (lambda: oracle.polynomial(ENDLESS, 1), "100000 numbers"),
    "a deep list": (lambda: oracle.polynomial([1, nested(10**5)], 1), "nest 40 deep"),
    "a deep list for a number": (call("bernoulli_number", nested(10**5)), "must be a real number"),
    "a list that doubles": (call("krige_many", "linear()", [0], nested(35, 2)), "3000000 numbers"),
    "points": (lambda: oracle.points(line(10_001)), "10000 items"),
    "weights": (lambda: oracle.points([[0]], ENDLESS), "10000 items"),
    "vertices": (lambda: oracle.polygon([[k, k * k] for k in range(202)]), "201 items"),
    "pairs": (call("mean_variogram", "linear()", line(600), line(600)), "300000 at most"),
    "kriging samples": (call("krige", "linear()", range(10**9), 0), "2000 items"),
    "kriging values": (call("krige", "linear()", [0], 0, values=ENDLESS), "2000 items"),
    "kriging weights": (call("krige_many", "linear()", range(999), range(10**6)), "0000 weig"),
    "an operator": (call("covariance_blocks", [[0] * 101] * 101, [0]), "100 items"),
    "experimental": (call("experimental_variogram", range(5001), [0], [0, 1]), "5000 items"),
    "paired": (call("experimental_variogram_fluctuation", "linear()", range(2001), 1), "2000 it"),
    "beside a box": (
        call("local_variance_dispersion", "linear()", "box(0, 1)", line(201)),
        "200 p",
    ),
    "an array": (call("transitive_covariogram", [range(1001)] * 1000, [1, 1], [0, 0]), "1000000"),
    "a ragged array": (call("transitive_covariogram", [[1], ENDLESS], [1, 1], [0, 0]), "1000000"),
    "cell products": (call("transitive_estimation_covariance", range(5000), 1, "1/3"), "20000000"),
    "variables": (call("codispersion", [["linear()"] * 21] * 21, 1), "20 rows"),
    "phases": (call("phase_covariograms", range(30), 1, 0), "0 to 20"),
}
COUNTS = {
    "a Matérn grid": (call("grid_variance", "matern(5/4, 3)", [1, 1], [10**6] * 2), "250000 cells"),
    "hexagons": (call("hexagonal_grid_variance", "power(2)", 1, [51, 50]), "2500 cells"),
    "a lattice": (call("transitive_variance", "spherical(1)", ["1e-4"] * 2), "10000000 points"),
    "a line": (call("grid_variance", "linear()", 1, 10**100 + 1), "1e+100"),
    "a wide mesh": (call("grid_variance", "cardinal_sine(1)", 5, 200_002), "200000"),
    **{
        text: (lambda text=text: as_model(text), "1000 in size")
        for text in ("power(1001)", "matern(1001, 1)", "cauchy(1001, 1)", "ball_scheme(1001, 1)")
    },
    "a polynomial": (lambda: oracle.polynomial([1] * 1002, 1), "degree 1000"),
    "a Bernoulli number": (call("bernoulli_number", 10**15 + 1), "1e+15"),
    "an index": (call("bernoulli_function", 5001, 0), "5000 in size"),
    "log_power": (call("summation_constant", 1, 0, 101), "100 in size"),
    "end terms": (call("euler_maclaurin", "linear()", 1, 1, 0, 201), "200 in size"),
    "a variance's order": (call("variance_expansion", "linear()", 1, 9, order=101), "100 in size"),
    "a series' order": (call("auxiliary_f_expansion", "linear()", [1, 9], 101), "100 in size"),
    "terms at 0": (call("variance_expansion", "stable(1e-9, 1)", 1, 9), "5000 terms"),
    "a drift": (call("krige", "linear()", [0, 1], 0, degree=11), "10 in size"),
    "residuals": (call("residual_variogram", "linear()", 1, 1001, 1, 1), "1000 in size"),
    "directions": (call("wind_rose_filter", 100_001, 1, 1), "100000 in size"),
    "harmonics": (call("wind_rose_filter", 9999, 1001, 1), "1000 in size"),
    "a decided degree": (call("positive_definite", [1] * 42), "degree 40"),
    "decided coefficients": (call("positive_definite", [1, "-1e-30000"], 2), "4096 bits"),
    "a spectrum's dimension": (call("spectrum", "gaussian(1)", 1, 21), "20 in size"),
    "a frequency": (call("spectrum", "circular(1)", 501, 2), "500 at most"),
    "a stable spectrum": (
        lambda: oracle.spectrum("stable(1.0001, 1)", "0.159").decimal(10),
        "5000 terms",
    ),
    "a count of lags": (call("variogram_estimation_variance", "linear()", 1, 10_001, 1), "10000"),
}
LENGTHS = {
    "a thin box": (call("auxiliary_f", "linear()", [1, "1e-30000"]), "1e60"),
    "a long scale": (call("auxiliary_f", "gaussian(1e61)", [1, 1]), "1e60"),
    "a flat matrix": (
        call("auxiliary_f", "anisotropic(linear(), [[1,0],[0,1e61]])", [1, 1]),
        "1e60",
    ),
    "a far point": (call("mean_variogram", "linear()", SQUARE, "point(1e300, 0)"), "1e60"),
    "a tiny disc": (call("mean_variogram", "linear()", "ball([0,0], 1e-300)", [[1, 0]]), "1e60"),
    "a fluctuation": (call("local_variance_fluctuation", "gaussian(1e300)", "box(0, 1)"), "1e60"),
    "a short lag": (call("local_variogram_fluctuation", "power(1/2)", 1, "1e-300"), "1e60"),
    "a wide lattice": (call("transitive_variance", "exponential(1e-300)", [1, 1]), "1e60"),
    "a fine mesh": (call("grid_variance", "matern(5/4, 1)", "1e-1001", 9), "1e1000"),
    "a huge mesh": (call("floating_variance", "power(3/2)", "1e30000", 1000), "1e1000"),
    "a thin montée": (call("montee", "linear()", "1e-30000", 1), "1e1000"),
    "swings": (call("auxiliary_f", "cardinal_sine(1)", [1, "1e9"]), "10000 scales"),
    "nearly whole": (call("summation_constant", "1 + 1e-30000"), "1e-1000"),
}
PRECISIONS = {
    "a quadrature": (call("auxiliary_f", "gaussian(1)", [1, 1], digits=10**5), "40000 bits"),
    "a long sum": (call("grid_variance", "gaussian(1)", 1, 10**9, digits=10**5), "40000 bits"),
    "an excess": (call("floating_variance", "linear()", 1, 9, digits=10**5), "40000 bits"),
    "a mixture": (call("transitive_variance", "exponential(1)", [1, 1], digits=10**5), "40000 b"),
    "a system": (call("krige", "exponential(1)", range(500), 0.5, digits=10**5), "501 equations"),
    "nodes": (
        call("local_variogram_fluctuation", "linear()", [2] * 3, [1] * 3, digits=99),
        "nodes",
    ),
    "a condition": (call("krige", "gaussian(1e999)", range(8), 0.5), "no finite enclosure"),
}
SPECS = {
    "10^12 rows": (
        spec(f"index = {MILLION}\nx = {MILLION}", 'quantity = "bernoulli_function"'),
        "1000000 calls",
    ),
    "a long range": (lags("{ from = 0, to = 1, step = 1e-12 }"), "1000000 items"),
    "two long ranges": (lags(f"[{MILLION}, {MILLION}]"), "1000000 values"),
    "vectors": (lags(f"{{ axes = [{MILLION}, {MILLION}] }}"), "1000000 vectors"),
    "two long groups": (lags(f'{MILLION}\n[groups.b]\nmodel = "linear()"\nlag = 1'), "1000000 c"),
    "a slow factor": (lags("{ from = 1, to = 2, factor = 1.000000001 }"), "39321 digits"),
    "long cells": (lags("{ from = 1e-39000, to = 1e39000, factor = 10 }"), "250000000 bytes"),
    "long values": (lags(MILLION, start='quantity = "variogram"\ndigits = 9999'), "250000000 b"),
    "groups": (lags("1" + "".join(f"\n[groups.g{k}]" for k in range(10_000))), "10000 groups"),
    "a large spec": (lags(f"[{'1, ' * 2_000_000}]"), "4000000 bytes"),
    "a deep spec": (lags("[" * 10**5 + "]" * 10**5), "nested too deeply"),
    "a deep key": (spec("a." * 10**5 + "a = 1"), "nest 40 deep"),
}
CASES = TEXTS | LISTS | COUNTS | LENGTHS | PRECISIONS | SPECS


def outcome(request):
    try:
        request()
    except oracle.OracleError as error:
        return str(error)
    return "answered"


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
    resource.setrlimit(resource.RLIMIT_CPU, (200, 200))
    for name, (request, _) in CASES.items():
        print(json.dumps([name, outcome(request)]), flush=True)
