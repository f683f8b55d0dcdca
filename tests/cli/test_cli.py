import json
import os
import subprocess
import sys

import pytest

import oracle
from oracle import catalogue

ENTRIES = [
    entry.name
    for entry in (*catalogue.quantities(), *catalogue.model_families(), *catalogue.support_kinds())
]


def test_eval_prints_only_the_digits(cli):
    result = cli("eval", "bernoulli_number", "index=4", "--digits", 1000)
    assert (result.exit_code, result.stdout) == (0, "0.0" + "3" * 1000 + "\n")


def test_eval_gives_json_for_a_value_and_for_a_record(cli):
    call = "eval", "variogram", "model=linear()", "lag=[3,4]", "--json", "-d", 3
    assert json.loads(cli(*call).stdout) == {
        "quantity": "variogram",
        "arguments": {"model": "linear()", "lag": "[3,4]"},
        "digits": 3,
        "value": "5.00",
        "exact": "5",
    }
    fields = json.loads(cli("eval", "correspondence", "exponent=1", "--json").stdout)["fields"]
    assert (fields["first"]["exact"], fields["second"]["value"]) == ("1/6", "0")


def test_a_field_that_has_no_digits_does_not_hide_the_others(cli):
    result = cli("eval", "variance_expansion", "model=logarithmic()", "mesh=1", "count=4")
    assert result.exit_code == 0
    assert result.stdout.startswith("origin  -0.46")
    assert "error   undefined: model must be finite" in result.stdout


def test_an_unprovable_zero_is_a_failed_check(cli):
    result = cli("eval", "covariance", "model=cardinal_sine(1)", "lag=pi")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "may be exactly 0" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("eval bernouli_number index=2", "Did you mean 'bernoulli_number'"),
        ("eval bernoulli_number indx=2", "Did you mean 'index'"),
        ("eval bernoulli_number", "needs a value for index"),
        ("eval bernoulli_number 2", "name=value"),
        ("eval bernoulli_number index=2 index=3", "given twice"),
        ("eval bernoulli_number index=1", "greater than 1"),
        ("eval bernoulli_number index=2 --digits 1000000000", "digits must be"),
        ("eval variogram model=gausian(1) lag=1", "Did you mean 'gaussian'"),
        ("describe montée", "Did you mean 'montee'"),
        ("evl", "Did you mean 'eval'"),
        ("tables shw", "Did you mean 'show'"),
        ("tables show variogramm", "Did you mean 'variogram'"),
        ("tables show variogram --group ordinay", "Did you mean 'ordinary'"),
        ("tables list --golden nowhere", "no manifest.json"),
        ("tables build missing.toml", "does not exist"),
        ("tables build --jobs 0", "jobs must be at least 1"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(cli, words, message):
    result = cli(*words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_list_and_describe_cover_the_catalogue(cli):
    listed = cli("list").stdout
    for name in ENTRIES:
        assert f"  {name} " in listed
        assert cli("describe", name).stdout.startswith(f"{name}(")
    assert "Source: Note 115" in cli("describe", "correspondence").stdout


@pytest.mark.parametrize("words", ["", "eval", "describe", "tables"])
def test_help_has_examples(cli, words):
    assert f"  oracle {words}" in cli(*words.split(), "--help").stdout


def test_the_module_runs_even_where_the_terminal_has_no_greek(tmp_path):
    def run(*words):
        environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
        command = [sys.executable, "-m", "oracle", *words]
        return subprocess.check_output(command, cwd=tmp_path, env=environment).decode("cp1252")

    assert run("--version").strip() == f"oracle {oracle.__version__}"
    assert "bernoulli_number" in run("list")
