"""`cauce whatif` loses a reinsurer that only the treaties name."""

import io
from datetime import date

import pandas as pd
from pytest import approx

from cauce.capital.whatif.shocks import Shocks
from pipelines.commands.whatif import whatif
from tests.folder import Folder
from tests.treaties.test_worked import COLUMNS, LEDGER, claim, layer, quota


def test_own_funds_lose_what_the_reinsurer_owes(tmp_path, capsys):
    """Of 1,000 the quota share takes half, and the layer the 300 above 200."""
    folder = Folder(tmp_path)
    folder.put("claims", LEDGER + claim("a", 1, 1000))
    folder.put("treaties", COLUMNS + "\n" + quota("a", 0.5) + layer("a", 900, 200, reinsurer="Gama"))
    folder.put("financials", "company,month,item,amount\na,2018-12,own_funds,2000")
    whatif(folder.run().home, date(2018, 12, 31), Shocks(reinsurer="Gama"), ())
    row = pd.read_csv(io.StringIO(capsys.readouterr().out)).query("regime == 'cusf'").iloc[0]
    assert row.own_funds == approx(2000 - 300)
