import json
import math
import subprocess
import tracemalloc
from pathlib import Path

import pytest
from flint import fmpq
from hypothesis import given, strategies as st
from support import ROOT

import oracle
from oracle._files._results import Results
from oracle.certified.internal.value import INFINITY
from oracle.testing._grading import grades
from oracle.testing._judging import FLOAT32, FLOAT64, Allowance, judged


@pytest.fixture
def check(cli):
    def run(text, *words, quantity="variogram", encoding="utf-8"):
        Path("r.csv").write_bytes(text.encode(encoding))
        found = cli("check", "r.csv", "--quantity", quantity, "--json", *words)
        return found.exit_code, json.loads(found.stdout) if found.stdout else found.stderr

    return run


def test_the_peak_the_rms_and_the_worst_row(check):
    text = f"lag,result\n1,{1 + 3 * 2**-52}\n2,{2 - 8 * 2**-52}\n"
    code, report = check(text, "model=linear()", "--ulps", "3.5", "--plot", "e.png")
    assert (code, report["peak"], report["failures"]) == (1, 4, 1)
    assert report["rms"] == pytest.approx(math.sqrt(12.5))
    assert (report["worst"][0]["line"], report["worst"][0]["error"]) == (3, -4)
    assert Path("e.png").stat().st_size
    assert check(text, "model=linear()")[0] == 0
    assert [check(text, "model=linear()", "--rtol", r)[0] for r in ("9e-16", "8e-16")] == [0, 1]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("lag,result\n1.0D-3,0x1.0624dd2f1a9fcp-10\n", "utf-8-sig"),
        ("Mesures été\r\n\r\nLag ; Result;\r\n0,001;1,0E-3;\r\n;;\r\n", "cp1252"),
        ("lag\tresult\r0.1-299\t1e-300", "utf-16"),
        ("#  lag   result\n  1.0000000E-03   0.001\n# done\n", "utf-8"),
        ('"","lag","result"\n"1","[0, 0.001]",0.001\n', "utf-8"),
    ],
)
def test_files_as_they_are_saved(check, text, encoding):
    code, report = check(text, "model=linear()", "--ulps", "0", encoding=encoding)
    assert (code, report["rows"], report["peak"]) == (0, 1, 0)


def test_arguments_are_the_floats_that_the_program_held(check):
    text = "model,lag,result\nlinear(),0.1,0.1\n0.1*nugget(),1,0.1\n"
    assert check(text)[1]["peak"] == 0
    assert check(text, "--exact")[1]["rms"] == pytest.approx(0.4)
    assert check(text, "--float32")[1]["peak"] == 0
    assert check(text, "--float32", "--exact")[1]["rms"] == pytest.approx(0.2)


@pytest.mark.parametrize("result", ["nan", "-Inf", "1.#IND", "********", "", "1e999", "NA"])
def test_a_result_that_is_not_finite_fails_any_tolerance(check, result):
    code, report = check(f"lag,result\n1,{result}\n", "model=linear()", "--rtol", "1e9")
    assert (code, report["not_finite"], report["peak"]) == (1, 1, "inf")


def test_a_field_of_a_record(check):
    text = "exponent,field,result\n1,first,0.16666666666666666\n1,second,0\n"
    assert check(text, "--ulps", "0.5", quantity="correspondence")[0] == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header"),
        ("model,lag,result\n", "no rows"),
        ("lag,result\n1,1\n", "needs a value for model"),
        ("model,lag,lag,result\nlinear(),1,1,1\n", "more than once"),
        ("model,lag,result\nstable(1, 2),1,1\n", "line 2: it has 4 cells"),
        ("model,lag,result\nlogarithmic(),0,1\n", "line 2: lag must be"),
        ("model,lag,result\nlinear(),1,one\n", "'one' is not a number"),
        ("model;lag;result\nlinear();1,234;1\n", "may be"),
    ],
)
def test_a_faulty_file_is_bad_input(check, text, message):
    code, error = check(text)
    assert code == 2
    assert message in error


@given(
    st.binary(max_size=30) | st.text('019.,;"eDx-+/\n\r\t #[]', max_size=30).map(str.encode),
    st.sampled_from([b"", b"lag,result\n", b"lag;result\n1;"]),
)
def test_any_file_gives_grades_or_an_error_of_ours(tmp_path_factory, data, head):
    path = tmp_path_factory.getbasetemp() / "fuzzed.csv"
    path.write_bytes(head + data)
    try:
        found = list(
            grades(
                Results(path),
                oracle.catalogue.find("variogram"),
                {"model": "linear()"},
                FLOAT64,
                False,
            )
        )
    except oracle.OracleError:
        return
    assert not any(math.isnan(grade.ulps) for grade in found)


def test_the_reader_holds_no_more_of_a_long_file_than_of_a_short_one(tmp_path):
    peaks = []
    for count in (2000, 20_000):
        (tmp_path / "r.csv").write_text("lag,result\n" + "0.5,0.25\n" * count)
        tracemalloc.start()
        assert sum(1 for _ in Results(tmp_path / "r.csv").rows) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@pytest.mark.once
def test_the_c_example_measures_what_the_command_does(check):
    subprocess.run(
        ["cc", "-Wall", "-Werror", "-o", "b", ROOT / "examples/bernoulli.c", "-lm"], check=True
    )
    run = subprocess.run(
        ["./b", ROOT / "golden/bernoulli_number.csv"], check=True, capture_output=True, text=True
    )
    code, report = check(run.stdout, "--ulps", "128", quantity="bernoulli_number")
    assert code == 0
    assert report["rows"] > 50
    assert run.stderr == f"peak error: {report['peak']:.2f} ULPs\n"


def test_a_line_without_an_end_is_refused(check):
    assert "a line of over 131072 characters" in check("lag,result\n" + "1" * 2**18)[1]


def test_a_result_inside_a_wide_ball_does_not_pass(check):
    for tolerance in ([], ["--rtol", "1e-3"]):
        code, report = check("lag,result\npi,0.99\n", "model=polynomial([1,-1/2],pi)", *tolerance)
        assert (code, report["failures"]) == (1, 1)


def test_a_row_that_cannot_be_judged_fails_and_the_others_are_graded(check, cli):
    """The lag is 1, where the model jumps, but no ball proves it."""
    text = "lag,result\n0.5,0.25\nlog(4)/log(2)/2,0.75\n0.5,0.3\n"
    model = "model=polynomial([1,-1/2],1)"
    code, report = check(text, model, "--plot", "e.png")
    assert (code, report["rows"], report["failures"], report["not_judged"]) == (1, 3, 2, 1)
    message = cli("check", "r.csv", "-q", "variogram", model).stderr
    assert "1 of 3 rows are past --ulps 4; 1 of 3 rows could not be judged" in message
    assert "first at line 3" in message


@pytest.mark.parametrize("measure", ["ulps", "rtol"])
@pytest.mark.parametrize("form", [FLOAT64, FLOAT32])
def test_only_an_infinity_is_right_for_an_infinite_truth(measure, form):
    def passes(result, truth):
        return judged(result, truth, form, Allowance(measure, fmpq(1, 2))).passed

    for truth in (INFINITY, oracle.as_value("1e400")):
        results = 0.001, 0.0, math.nan, -math.inf, math.inf
        assert [passes(x, truth) for x in results] == [False, False, False, False, True]
    assert passes(math.inf, oracle.as_value("1e39")) == (form is FLOAT32)


@pytest.mark.parametrize(
    ("lag", "tolerance", "code"),
    [
        ("1+1e-60", "--ulps=0", 1),
        ("1+1e-60", "--rtol=0", 1),
        ("1+exp(-200)", "--ulps=0", 1),
        ("1+0x1p-50", "--ulps=4", 0),
        ("1+0x1p-50+1e-60", "--ulps=4", 1),
    ],
)
def test_the_verdict_is_not_taken_from_a_rounded_error(check, lag, tolerance, code):
    assert check(f"lag,result\n{lag},1\n", "model=linear()", "--exact", tolerance)[0] == code


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_a_row_that_begins_with_hashes_is_no_comment(check, separator):
    def run(text):
        return check(text.replace(",", separator), "model=linear()")

    code, report = run("result,lag\n1,1\n########,2\n#N/A,3\n#DIV/0!,4\n")
    assert (code, report["rows"], report["failures"]) == (1, 4, 3)
    code, error = run("lag,result\n1,1\n########,2\n")
    assert code == 2
    assert "line 3: column lag: '########' stands for a number" in error
    assert run("lag,result\n1,1\n########2\n")[0] == 2
    code, report = run("lag,result\n########\n## done\n#\n#note\n# 2,3\n1,1\n")
    assert (code, report["rows"]) == (0, 1)


def test_hashes_fail_in_a_file_of_one_column(check):
    assert check("result\n1\n########\n", "model=linear()", "lag=1")[1]["failures"] == 1


def test_no_row_is_lost_above_the_header(check):
    code, error = check("1,7\nlag,result\n2,2\n", "model=linear()")
    assert code == 2
    assert "line 1: '1,7' looks like a row" in error


def test_a_title_with_the_word_result_and_a_repeated_header(check):
    code, report = check("Test result\n\nlag,result\n1,1\nlag,result\n2,3\n", "model=linear()")
    assert (code, report["rows"], report["failures"]) == (1, 2, 1)


def test_the_decimal_mark_of_the_file_does_not_reach_the_command_line(check):
    text = "time;result\n0,5;{}\n"
    assert check(text.format("1,125"), "model=linear()", "lag=1.125")[0] == 0
    assert check(text.format("1125"), "model=linear()", "lag=1.125")[0] == 1


@pytest.mark.parametrize("option", ["--ulps=nan", "--ulps=-1", "--rtol=inf", "--ulps="])
def test_a_tolerance_must_be_a_number_from_zero(check, option):
    assert check("lag,result\n1,1\n", "model=linear()", option)[0] == 2


def test_a_small_result_fails_against_an_infinite_truth(check):
    """The model jumps beyond the last cell, so no derivative bounds the remainder."""
    call = "model=polynomial([1,-1/2],5)", "mesh=1", "count=3", "offset=1/4", "order=3"
    words = *call, "field=remainder_bound", "--rtol", "1e-3"
    code, report = check("result\n0.001\ninf\n", *words, quantity="euler_maclaurin")
    assert (code, report["failures"], report["worst"][0]["result"]) == (1, 1, 0.001)


def test_units_and_a_code_fence_are_no_rows(check):
    code, report = check("```csv\nlag,result\n[m],ppm²\n1,1\n2,3\n```\n", "model=linear()")
    assert (code, report["rows"], report["failures"]) == (1, 2, 1)
    for text in ("pi,-\n1,1", "-,-\n1,1", "1,1\nm,-"):
        assert check(f"lag,result\n{text}\n", "model=linear()")[0] == 2


@pytest.mark.parametrize("cell", ["about 0.5", "3.75-", "NaN", "#DIV/0!"])
def test_a_faulty_argument_is_quoted_as_it_was_written(check, cell):
    code, error = check(f"lag,result\n{cell},1\n", "model=linear()")
    assert code == 2
    assert repr(cell) in error


def test_a_quoted_cell_may_hold_a_line_break_but_not_a_row(check):
    for text in (
        'lag,result,note\n1,1,"a\n\nb"\n2,3,c\n',
        'note,lag,result\n"a\nb",1,1\nc,2,3\n',
        'lag,result,note\n1,1,"\n2,3,"\n',
    ):
        code, report = check(text, "model=linear()")
        assert (code, report["rows"], report["failures"]) == (1, 2, 1)
