"""The few things to do next."""

from types import SimpleNamespace

import pytest

from cauce.reports.causes import causes
from pipelines.next_steps import print_next_steps


def finding(rule, severity="warning", **given):
    blank = dict.fromkeys(("company", "line", "amount", "file", "location", "waiver"))
    return SimpleNamespace(rule=rule, severity=severity, message_en=f"Mend {rule}.", **blank | given)


def reserve(line, total, margin):
    return SimpleNamespace(company="acme", line=line, total=total, risk_margin=margin, recoverable=None)


def test_errors_come_first_and_then_the_most_pesos():
    found = [
        finding("no_pattern", company="acme", line="motor"),
        finding("of_fire", company="acme", line="fire"),
        finding("of_motor", company="acme", line="motor"),
        finding("of_motor", company="acme", line="motor_fleet"),
        finding("rcs_incomplete", company="acme"),
        finding("small", "error", amount=-5.0),
        finding("large", "error", amount=4.0),
        finding("large", "error", amount=3.0),
        finding("waived", "error", amount=99.0, waiver="Known"),
        finding("note", "info"),
    ]
    ordered = causes(found, [reserve("motor", 1000.0, 10.0), reserve("fire", 300.0, 30.0)])
    assert [(one.rule, one.at_stake) for one in ordered] == [
        *(("large", 7), ("small", 5)),
        *(("of_motor", 1000), ("of_fire", 300), ("no_pattern", 10), ("rcs_incomplete", 1300)),
    ]


def test_hundreds_of_findings_make_a_few_lines(capsys):
    cells = [
        finding("bad_value", "error", file="a.csv", location=f"row {n}", amount=float(n))
        for n in range(1, 301)
    ]
    print_next_steps(causes([*cells, *(finding(f"rule_{n:02}") for n in range(20))]))
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 1 + 3 + 4 + 1
    assert lines[1] == " 1. error [bad_value] a.csv, row 300: Mend bad_value."
    assert lines[3].endswith("(297 more like it; 45,150 at stake)")
    assert "And 16 more" in lines[-1]


@pytest.mark.slow
def test_the_demo_is_short_and_raises_little(folder):
    done = folder.cli("demo")
    assert len((done.stdout + done.stderr).splitlines()) <= 40
    assert (
        folder.value("SELECT count(*) FROM findings WHERE severity <> 'info' AND month = '2019-02-28'") <= 10
    )
    short, whole = (folder.cli("check", "2019-02", *more) for more in ((), ("--verbose",)))
    assert len((short.stdout + short.stderr).splitlines()) <= 40
    assert whole.stderr.count("\ninfo [") > short.stderr.count("\ninfo [") == 0
