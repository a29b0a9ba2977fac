import math

from hypothesis import given as for_all
from hypothesis import strategies as st

from cauce.core.figures import absent, given, maximum, minimum, so_far, total
from cauce.core.workings import workings_rows

LEAVES = st.builds(given, st.just("x"), st.floats(0.5, 9))
TREES = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.builds(lambda a, b: a + b, inner, inner),
        st.builds(lambda a, b: a - b, inner, inner),
        st.builds(lambda a, b: a * b, inner, inner),
        st.builds(lambda a, b, c: a / (b * c), inner, LEAVES, LEAVES),
        st.builds(lambda a: -a, inner),
        st.builds(lambda a: (1 - a) ** 2, inner),
        st.builds(maximum, inner, inner),
        st.builds(lambda a: minimum(a, -1.5), inner),
        st.builds(lambda a, b: 2 - total([a, b]), inner, inner),
        st.builds(lambda a: a.named("step"), inner),
    ),
    max_leaves=8,
)


@for_all(TREES)
def test_the_written_formula_is_the_arithmetic_that_was_done(figure):
    rows = workings_rows("acme", "subject", figure.named("result"))
    values = [f"({row['value']!r})" for row in rows]
    for row in rows:
        if row["formula"]:
            assert math.isclose(
                eval(row["formula"].format(*values)), row["value"], rel_tol=1e-9, abs_tol=1e-9
            )


def test_a_missing_input_is_never_a_quiet_zero():
    charge = maximum(absent("claims") * 2, 0).named("charge")
    assert not charge.assessed
    partial = so_far(charge) + given("other", 5)
    assert (partial.value, partial.missing) == (5, ("claims",))
