"""Models as gstat and GSLIB write them."""

import subprocess

import pytest

import oracle
from oracle import DomainError, as_model
from oracle.conventions import from_text

MEUSE = "0.05*nugget() + 0.59*spherical(897)"
TURNED = "0.1*nugget() + 2*matern(1.5, 5) + anisotropic(exponential(3), [[0, 1], [2, 0]])"
PARAMETER_FILE = """\
                  Parameters for a kriging program

START OF PARAMETERS:
holes.dat                 -file with data
1  2  0  3                -columns
50  0.5  1.0              -cells, origin and size
2    1.0D-1               -nst, nugget effect
1,   0.5, 90., 0., 0.     -it,cc,ang1,ang2,ang3
         8.0  4.0  0.0    -a_hmax, a_hmin, a_vert

3    .4  0.0   0.0   0.0  \\it,cc,ang1,ang2,ang3; the second
         6.0  6.0  0.0
"""


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ('vgm(0.59, "Sph", 897, 0.05)', MEUSE),
        ("vgm(0.59,Sph,897,0.05)", MEUSE),
        (" gstat::vgm(nugget = 0.05, model = 'Sph', range = 897, psill = .59)", MEUSE),
        ('vgm(0.59, "Sph", 897, add.to = vgm(0.05, "Nug", 0))', MEUSE),
        ('vgm(0.05, "Nug", 0) + vgm(0.59, "Sph", 897)', MEUSE),
        ('vgm(1, "Exp", 3, 0.1, vgm(2, "Mat", 5, kappa=1.5), c(0, 0.5))', TURNED),
        ("  model psill range\n1   Nug  0.05     0\n2   Sph  0.59   897\n", MEUSE),
        (
            '"","model","psill","range","kappa","ang1","ang2","ang3","anis1","anis2"\r\n'
            '"1","Nug",0.1,0,0,0,0,0,1,1\r\n"2","Mat",2,5,1.5,0,0,0,1,1\r\n'
            '"3","Exp",1,3,0.5,0,0,0,5e-01,1\r\n',
            TURNED,
        ),
        ("1 0.05\n1 0.59 0 0 0\n897 897 897", MEUSE),
        ("1 0.05; 1 0.59 0 0 0; 897 897 897", MEUSE),
        ("0 2", "2*nugget()"),
    ],
)
def test_a_written_model_is_read_exactly(text, model):
    assert from_text(text) == as_model(model)


def test_the_model_of_a_whole_parameter_file():
    expected = (
        "0.1*nugget() + anisotropic(spherical(8), [[1, 0], [0, 2]])/2 + 0.4*gaussian(sqrt(12))"
    )
    assert from_text(PARAMETER_FILE, 2) == as_model(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("spherical(1)", "must be a call of vgm"),
        (None, "must be a call of vgm"),
        ('vgm(1, "Leg", 2)', "vgm\\(1, \"Leg\", 2\\).*'Leg' has no counterpart"),
        ('vgm(NA, "Sph", 2)', "'NA' is unknown"),
        ('vgm("Sph")', "missing a required argument"),
        ('vgm(1, "Sph", 2, Err = 1)', "unexpected keyword argument 'Err'"),
        ('vgm(1, "Sph", 2, 0, 3)', "add.to must be a call of vgm"),
        ('vgm(1, "Sph", 2', "expected"),
        ("model psill range", "must have rows"),
        ("model psill range; Sph 1", "row 1 .* must have 3 items"),
        ("model psill range; Mat 1 2", "the column kappa"),
        ("2 0.1; 1 1 0 0 0; 5 5 5", "it, cc, ang1, ang2, ang3, found the end"),
        ("1 0.1; 1 1 0 0 0; 5 5 -a_hmax", "a_hmax, a_hmin, a_vert, found '5 5 -a_hmax'"),
        ("1 0.1; 1 1 0 0 0; 5 5 5; 1 1 0 0 0; 5 5 5", "more numbers follow"),
        (PARAMETER_FILE * 2, "one GSLIB model"),
    ],
)
def test_a_text_that_is_no_model_is_refused(text, message):
    with pytest.raises(DomainError, match=message):
        from_text(text)


@pytest.mark.peers
@pytest.mark.parametrize(
    "call",
    [
        'vgm(0.59, "Sph", 8.97, 0.05)',
        'vgm(1, "Exp", 3, 0.1, anis = c(30, 0.5), add.to = vgm(2, "Ste", 5, kappa = 1.5))',
        'vgm(2, "Exc", 4, kappa = 1.25, anis = c(30, 10, 5, 0.5, 0.2))',
    ],
)
def test_the_call_and_what_r_prints_of_it_give_the_values_of_gstat(call):
    script = (
        f"m = with(asNamespace('gstat'), {call}); print(m); cat('=');"
        "write.csv(m); cat('='); "
        "line = gstat::variogramLine(m, dist_vector = 3, dir = c(1, 2, 2)/3);"
        "cat(sprintf('%.17g', line$gamma))"
    )
    run = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True, check=True)
    *tables, value = run.stdout.split("=")
    for text in (call, *tables):
        ours = oracle.variogram(from_text(text, dimension=3), [1, 2, 2])
        assert float(value) == pytest.approx(float(ours), rel=1e-9)
