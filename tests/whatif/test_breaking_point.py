import math

import pandas as pd
import pytest

from cauce.capital.whatif.breaking_point import breaking_points

# Own funds and the RCS, in millions, for a rise in claims.
COMPANIES = {
    "curved": lambda rise: (300 - 100 * rise, 100 * (1 + rise) ** 2),
    "short": lambda rise: (80 - 100 * rise, 100),
    "unmoved": lambda rise: (200, 100),
}


def test_the_rise_that_uses_up_the_cover_is_found_within_a_few_valuations():
    tried = []

    def value(rises):
        tried.append(rises)
        rows = [(name, *(1e6 * x for x in COMPANIES[name](rise))) for name, rise in rises.items()]
        return pd.DataFrame(rows, columns=["company", "own_funds", "requirement"]).assign(regime="cusf")

    found = breaking_points(value(dict.fromkeys(COMPANIES, 0)), value)
    assert found == pytest.approx({"curved": (math.sqrt(17) - 3) / 2, "short": -0.2}, abs=1e-4)
    assert len(tried) <= 5
