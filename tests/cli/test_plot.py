from pathlib import Path

import pytest

from oracle import tables
from oracle.tables._drawing import draw
from oracle.tables._panels import panels


def test_the_charts_are_contours_in_the_plane_and_in_space():
    found = panels(tables.load("chart_f").rows, {}, curves=False)
    assert [panel.axes for panel in found] == [("sides[0]", "sides[1]")] * 4
    assert [len(panel.series[""]) for panel in found] == [100, 49, 100, 49]


def test_curves_hold_the_tables_numbers(tmp_path):
    rows = [row for row in tables.load("montee") if row.group == "ordinary"]
    figure = draw(panels(rows, {"thickness": "4/2"}, curves=False), tmp_path / "m.png")
    line = next(x for x in figure.axes[0].lines if x.get_label() == "power(2)")
    assert [[x, x * x] for x in line.get_xdata()] == line.get_xydata().tolist()
    assert (len(line.get_xdata()), figure.axes[0].get_xlabel()) == (7, "lag")


def test_a_users_table_is_drawn_and_its_text_stays_text(cli):
    Path("mine.toml").write_text(
        'quantity = "auxiliary_h"\n[groups."cost in $ <b> or $"]\nmodel = "power(2)"\n'
        "sides = { axes = [{ from = 1, to = 4, step = 1 }, [1, 2, 3, 4]] }"
    )
    assert cli("tables", "build", "mine.toml").exit_code == 0
    assert cli("plot", "mine", "-o", "mine.svg").exit_code == 0
    assert "cost in $ &lt;b&gt; or $" in Path("mine.svg").read_text()
    assert cli("plot", "mine", "--curves").stdout == "wrote mine.png\n"
    assert "exists" in cli("plot", "mine").stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("montee --where lagg=1", "Did you mean 'lag'"),
        ("montee --where lag=77", "no row has lag"),
        ("montee --group ordinary --where lag=1", "nothing to draw"),
        ("montee -o plot.docx", "output must end in"),
        ("montee --group ordinary -o missing/plot.png", "No such file"),
    ],
)
def test_bad_input_exits_with_2(cli, words, message):
    result = cli("plot", *words.split())
    assert (result.exit_code, message in result.stderr) == (2, True)
