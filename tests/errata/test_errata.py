import json
import re
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from support import ROOT

import oracle
from oracle import as_value, errata
from oracle.certified.internal import value as _value
from oracle.errata._calculus import gauss, integral, sqrt
from oracle.errata._note_115_integrals import exponential_integral, phi_integral

CHECKED = [erratum for erratum in errata.find() if erratum.reason is None]
IDENTITIES = [erratum for erratum in CHECKED if erratum._recipe.tolerance == "0"]
EXACTLY = Fraction(1, 10**30)
LEAST_MISS = Fraction(1, 200)
GAP = 100


def label(erratum):
    return f"{erratum.note} {erratum.equation}"


def distance(form, definition):
    """A value whose comparisons are proven: relative, but absolute from a definition that is 0."""
    return abs(form - definition) / (1 if definition.exact == 0 else abs(definition))


@pytest.fixture
def no_floats(monkeypatch):
    """A literal such as 1 / 3 in a form would give it wrong digits from the 17th on."""
    read = _value.rational_of

    def strictly(given, name):
        assert not isinstance(given, float)
        return read(given, name)

    monkeypatch.setattr(_value, "rational_of", strictly)


@pytest.mark.usefixtures("no_floats")
@pytest.mark.parametrize("erratum", CHECKED, ids=label)
def test_the_printed_form_misses_the_definition_and_the_right_one_meets_it(erratum):
    check = erratum.check()
    allowed = check.tolerance or EXACTLY
    assert distance(check.right, check.definition) < allowed
    assert distance(check.printed, check.definition) > max(LEAST_MISS, GAP * allowed)


@pytest.mark.parametrize("erratum", IDENTITIES, ids=label)
def test_an_identity_holds_away_from_its_example(erratum):
    numbers = [Fraction(text) for text in erratum._recipe.inputs.values()]
    moved = [x if x.denominator == 1 else x - Fraction(1, 23 + i) for i, x in enumerate(numbers)]
    _, right, definition = erratum._recipe.forms(*map(as_value, moved))
    assert distance(right, definition) < EXACTLY


@pytest.fixture
def mp():
    context = mpmath.mp.clone()
    context.dps = 25
    return context


def assert_meets(value, expected):
    assert abs(value - expected) < abs(value) / 10**18


def test_the_integrals_of_the_printed_forms_meet_quadrature(mp):
    def phi(x):
        with mp.extradps(60):
            return x / -mp.expm1(-x) - 1 - x / 2

    third = mp.mpf(1) / 3
    cut = mp.quad(lambda x: phi(x) / x ** (1 + third), [0, 1, 10, 100])
    assert_meets(phi_integral(as_value("4/3"), cut=100), cut)
    # The substitution x = t³ takes the singularity from both ends.
    whole = mp.quad(lambda t: 3 * -mp.expm1(-2 * t**3) / t**2, [0, 1, 2, 5, mp.inf])
    assert_meets(exponential_integral(as_value(2), as_value("1/3")), whole)


@pytest.mark.parametrize(("b", "z"), [("1/2", -8), ("-3/4", "-1/8"), ("-9/4", "-1/2")])
def test_the_hypergeometric_function_meets_mpmath(mp, b, z):
    a, b, z = map(as_value, ("-1/4", b, z))
    assert_meets(gauss(a, b, z), mp.hyp2f1(*(x.mpf(30) for x in (a, b, b + 1, z))))


def test_an_integral_is_exact_or_refused():
    assert integral(lambda x: abs(x) ** 7, -1, 0, 2).exact == Fraction(257, 8)
    for function in (abs, lambda x: x**8, lambda x: sqrt(x + 2)):
        with pytest.raises(ArithmeticError):
            integral(function, -1, 2)
    with pytest.raises(ArithmeticError, match="needs 2 < s < 3"):
        phi_integral(as_value("4/3"))


@pytest.mark.parametrize(
    ("note", "equation", "expected"),
    [
        (1963, 123, ["1963 (120), (123)"]),
        ("N-695", "(2)", ["695 (2)"]),
        (None, "4-5", ["115 (4-5)"]),
        (None, "4-5′", ["115 (4-5')"]),
        ("115", "(4.5″)", ["115 (4-5'')"]),
        (106, "1-4", ["106 (1-4)", "106 §1-4"]),
        (106, "§ 1-4", ["106 §1-4"]),
        (None, "Addendum", ["106 addendum b"]),
        (105, 120, []),
    ],
)
def test_the_filters(note, equation, expected):
    assert [label(erratum) for erratum in errata.find(note, equation)] == expected


def test_every_erratum_is_found_by_its_first_number():
    for erratum in errata.find():
        number = re.search(r"[\d-]+'*|addendum", erratum.equation)[0]
        assert erratum in errata.find(erratum.note, number)


@pytest.mark.parametrize("name", ["note", "equation"])
@pytest.mark.parametrize("given", ["", "x", "(12", ".*", 1.5, True, [105]], ids=repr)
def test_a_bad_filter_is_named(name, given):
    with pytest.raises(oracle.DomainError, match=f"^{name} must be .*, got "):
        errata.find(**{name: given})


def test_the_command_refuses_an_unknown_note(cli):
    result = cli("errata", "--note", 42)
    assert result.exit_code == 2
    assert "note must be one of 1963, 105, 106, 115, 695, got '42'" in result.stderr


def test_the_command_lists_those_without_values_apart(cli):
    text = cli("errata", "-n", 115, "-e", "6-1").stdout
    checked, unchecked = text.split("Without values: 1")
    assert "only transcriptions" in checked
    assert "(approximate, to 1e-06 relative)" in checked
    assert "reason   illegible or garbled" in unchecked
    assert "definition" not in unchecked
    assert "No erratum is listed there." in cli("errata", "-e", 999).stdout


def test_the_json_has_every_erratum_with_right_digits(cli):
    found = json.loads(cli("errata", "--json").stdout)
    assert "only transcriptions" in found["caveat"]
    assert len(found["errata"]) == len(errata.find())
    assert all(bool(record["check"]) != bool(record["reason"]) for record in found["errata"])
    (check,) = (record["check"] for record in found["errata"] if record["equation"] == "(103)")
    r, ell = Decimal("0.7"), 2
    assert check["inputs"] == {"r": "7/10", "ℓ": "2"}
    for side, divisor in (("printed", 2), ("right", 3), ("definition", 3)):
        assert check[side] == f"{r**4 + (ell * r) ** 2 / divisor + Decimal(ell**4) / 15:.14f}"


def test_the_manual_has_the_counts():
    counts = Counter((erratum.note, erratum.reason is None) for erratum in errata.find())
    rows = [(note, counts[note, True], counts[note, False]) for note in errata.NOTES]
    rows.append(("all", len(CHECKED), counts.total() - len(CHECKED)))
    page = (ROOT / "docs" / "errata.md").read_text(encoding="utf-8")
    assert "\n".join("| {} | {} | {} |".format(*row) for row in rows) in page
