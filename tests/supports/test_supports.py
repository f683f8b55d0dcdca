import pickle
from fractions import Fraction

import numpy as np
import pytest

import oracle
from oracle import DomainError, as_support, mean_variogram


@pytest.mark.parametrize(
    "text",
    [
        "point(1/2)",
        "point(0.5, -1, 3)",
        "points([[0, 0], [1, 0]])",
        "points([0, 1, 3], [1, 2, -1])",
        "box([0, 0], [1, 2])",
        "box(0, 2)",
        "ball([1, 2, 3], 0x1p-1)",
        "polygon([[0, 0], [2, 0], [2, 1], [0, 0]])",
        "segment([0, 0], [3, 4])",
        "parallelepiped([0, 0, 1], [[1, 2, 0], [0, 1/2, 1]])",
        "union([point(0, 0), ball([0, 1], 2)])",
        "union([box(0, 4), union([point(1), box(1, 2)])], [4, -1])",
        "discretised(box([0, 0], [1, 2]), [2, 3])",
        "discretised(segment([0, 0], [3, 4]), 5, gauss)",
    ],
)
def test_str_gives_the_text_back(text):
    support = as_support(text)
    assert str(support) == text
    assert as_support(text.replace(" ", "")) == support == pickle.loads(pickle.dumps(support))


def test_other_spellings_are_the_same_support():
    assert str(oracle.box(np.zeros(2), (Fraction(1, 3), "0.1"))) == "box([0, 0], [1/3, 0.1])"
    assert oracle.ball(1, 2) == oracle.box(-1, 3)
    assert oracle.ball([1, 2], 0) == oracle.box([1, 2], [1, 2]) == oracle.point([1, 2])
    assert as_support(np.array([[0, 1], [2, 3]])) == oracle.points([[0, 1], [2, 3]], [5, 5])


def test_weights_weigh():
    assert mean_variogram("linear()", "points([1, 3], [3, 1])", "point(0)").exact == Fraction(3, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("point()", "at least one item"),
        (f"point({[*range(21)]})", "1 to 20 items"),
        ("points([[0, 0], [1]])", r"coordinates\[1\] must have 2 coordinates"),
        ("points([0, 1], [1])", "weights must have 2 items"),
        ("points([0, 1], [1, -1])", "must not add up to 0"),
        ("box([0, 2], [1, 1])", r"high\[1\] must be at least low\[1\]"),
        ("box([0, 0], [1])", "high must have 2 items"),
        ("ball([0, 0], -1)", "radius must be at least 0"),
        ("polygon([[0, 0], [1, 1]])", "3 or more points"),
        ("polygon([[0, 0, 0], [1, 0, 0], [0, 1, 0]])", "of the plane"),
        ("polygon([[0, 0], [1, 1], [2, 2]])", "simple polygon"),
        ("polygon([[0, 0], [1, 1], [1, 0], [0, 1]])", r"vertices\[0\] and from vertices\[2\] meet"),
        ("polygon([[0, 0], [4, 0], [4, 2], [2, 0], [0, 2]])", "simple polygon"),
        ("segment([0, 0], [1])", "end must have 2 items"),
        ("parallelepiped([0, 0], [[1, 2], [2, 4]])", "linearly independent"),
        ("parallelepiped([0, 0], [[1, 0], [0, 1], [1, 1]])", "linearly independent"),
        ("parallelepiped([0, 0], [1, 2])", r"edges\[0\] must have 2 items"),
        ("union([point(0), point(0, 0)])", r"supports\[1\] must have the dimension 1"),
        ("union([point(0), 3])", r"supports\[1\] must be a support"),
        ("union([point(0), point(1)], [1])", "weights must have 2 items"),
        ("union([discretised(box(0, 1), 6000), discretised(box(0, 1), 6000)])", "10000 parts"),
        ("discretised(ball([0, 0], 1), 2)", "a box, a segment or a parallelepiped"),
        ("discretised(box([0, 0], [1, 1]), [2])", "counts must have 2 items"),
        ("discretised(box([0, 0], [1, 1]), [2, 0])", r"counts\[1\] must be at least 1"),
        ("discretised(box([0, 0], [1, 1]), 101)", "10000 points at most"),
        ("discretised(box(0, 1), 2, simpson)", "rule must be one of regular, gauss"),
        ("bx([0], [1])", "Did you mean 'box'"),
        ("3", "must be a support"),
    ],
)
def test_a_faulty_support_is_refused(text, message):
    with pytest.raises(DomainError, match=message):
        as_support(text)
