"""The mutation benchmark changes what it says, and nothing when it only traces."""

from benchmarks.mutants import mutants_of, rewritten

SOURCE = """
def charge(premium, claims):
    premium += claims * 2
    return max(premium - 10, 0), "a" + "b"
"""


def charge(mutants, **names):
    exec(compile(rewritten(SOURCE, mutants, trace=bool(names)), "", "exec"), names)
    return names["charge"](1, 6)[0]


def test_each_mutant_is_one_wrong_formula():
    found = {one.after: charge([one]) for one in mutants_of(SOURCE, "x.py")}
    assert found == {
        "premium -= claims * 2": 0,
        "claims / 2": 0,
        "claims * 3": 9,
        "premium - 10": 3,
        "premium + 10": 23,
        "premium - 11": 2,
    }


def test_tracing_notes_every_mutant_reached_and_keeps_the_result():
    mutants, reached = list(mutants_of(SOURCE, "x.py")), set()
    assert charge(mutants, __reached__=lambda *names: reached.update(names)) == 3
    assert reached == {one.name for one in mutants}
