"""`oracle eval` with a model as gstat or GSLIB writes it."""

import pytest

BLOCK = "1 0.25  -nst, nugget\n1 1 90 0 0  -it, cc, angles\n8 4 0  -ranges\n"
TABLE = "  model psill range ang1 anis1\n1 Nug 0.25 0 0 1\n2 Sph 1 8 90 0.5\n"
OURS = "0.25*nugget() + anisotropic(spherical(8), [[1, 0], [0, 2]])"


@pytest.mark.parametrize(
    "request_words",
    [
        ("variogram", "lag=[2, 1]"),
        ("mean_variogram", "first=box([0, 0], [1, 1])", "second=point(2, 1)"),
        ("krige", "samples=[[0, 0], [3, 1], [1, 2]]", "target=[1, 1]"),
    ],
)
def test_each_way_of_writing_gives_the_digits_of_our_own_model(cli, tmp_path, request_words):
    (tmp_path / "model.par").write_text(f"START OF PARAMETERS:\nholes.dat\n{BLOCK}")
    (tmp_path / "model.txt").write_text(TABLE)
    expected = cli("eval", *request_words, f"model={OURS}")
    assert expected.exit_code == 0
    for model in (
        'vgm(1, "Sph", 8, 0.25, anis = c(90, 0.5))',
        "1 0.25; 1 1 90 0 0; 8 4 0",
        f"@{tmp_path / 'model.par'}",
        f"@{tmp_path / 'model.txt'}",
    ):
        assert cli("eval", *request_words, f"model={model}").stdout == expected.stdout


def test_an_anisotropic_model_refuses_a_bare_distance(cli):
    result = cli("eval", "variogram", "lag=3", "model=vgm(1, Sph, 8, anis = c(90, 0.5))")
    assert result.exit_code != 0
    assert "lag must have 2 items" in result.output
