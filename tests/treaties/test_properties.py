"""Random ledgers and programmes, against a plain loop over the claims."""

import random
from collections import defaultdict
from datetime import date, timedelta

import pandas as pd
import pytest
from pytest import approx

from assets import treaties as step
from cauce.catalog.tables.ledgers import CLAIMS_TRIANGLES
from cauce.catalog.tables.treaties import NET_TRIANGLES, TREATY_CESSIONS
from cauce.core.errors import CauceError
from tests.folder import Folder
from tests.reserves.book import value
from tests.treaties.test_worked import COLUMNS, LEDGER, claim, layer, quota, surplus

SEEDS = range(5)
DAYS = (date(2018, 6, 30), date(2018, 12, 31))


def movements(seed):
    """Reserves that rise and fall, payments within and beyond them, salvage, and closings with no amount."""
    rng, rows = random.Random(seed), []
    for number in range(60):
        event = rng.choice(["", "", "", "flood", "quake"])
        day = date(2018, 1, 1) + timedelta({"flood": 40, "quake": 150}.get(event, rng.randrange(330)))
        amount, about = rng.lognormvariate(5.5, 1.2), {"company": f"c{seed}", "claim": number, "event": event}
        about |= {
            "line": rng.choice(["motor", "fire"]),
            "occurred": day,
            "risk_sum_insured": rng.randrange(1, 9) * 500,
        }
        later = rng.sample([("adjustment", 0.8), ("adjustment", -0.2), ("payment", 0.5), ("salvage", 0.1)], 2)
        for kind, share in [
            ("estimate", 1),
            *later,
            rng.choice([("payment", 0.1), ("payment", 2), ("closing", 0)]),
        ]:
            rows.append(about | {"booked": day, "kind": kind, "amount": round(amount * share, 2)})
            day += timedelta(rng.randrange(1, 90))
    return rows


def terms(seed):
    rng = random.Random(seed)
    return rng.randrange(1, 7) / 10, rng.randrange(1, 4) * 100, rng.randrange(3), rng.randrange(5, 11) / 10


def programme(seed):
    name, (cession, priority, times, placed) = f"c{seed}", terms(seed)
    return (
        surplus(name, line="fire")
        + quota(name, cession, line="")
        + layer(name, 400, priority, line="", reinstatements=times, share=placed)
        + layer(name, 900, 600, "Cat", "event_xl", line="")
    )


def by_hand(seed, day):
    """What proportional treaties and the layer by risk take of the payments up to a day, and the layer by event."""
    (cession, priority, times, placed), paid, about = terms(seed), defaultdict(float), {}
    for row in movements(seed):
        about[row["claim"]] = row
        paid[row["claim"]] += (
            row["amount"] * {"payment": 1, "salvage": -1}.get(row["kind"], 0) * (row["booked"] <= day)
        )
    ceded, room, events = 0, 400 * (1 + times), defaultdict(float)
    for number, row in sorted(about.items(), key=lambda item: (item[1]["occurred"], str(item[0]))):
        insured, net = row["risk_sum_insured"], paid[number] * (1 - cession)
        if row["line"] == "fire":
            net *= 1 - min(max(insured - 1000, 0), 3000) / insured
        taken = min(max(net - priority, 0), 400, room)
        room, net = room - taken, net - taken * placed
        ceded += paid[number] - net
        events[row["event"] or number] += net
    return ceded + sum(min(max(loss - 600, 0), 900) for loss in events.values())


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("properties"))
    folder.put("claims", pd.DataFrame([row for seed in SEEDS for row in movements(seed)]))
    folder.put("treaties", COLUMNS + "\n" + "".join(map(programme, SEEDS)))
    return value(folder, CLAIMS_TRIANGLES, NET_TRIANGLES, TREATY_CESSIONS)


def test_gross_is_net_plus_ceded_in_every_cell(tables):
    gross, net, *_ = tables
    assert len(gross) == len(net) > 0
    for name in ("paid", "outstanding", "incurred"):
        assert (net[name] + net[f"ceded_{name}"]).tolist() == approx(gross[name].tolist(), abs=1e-4)
    assert net[["outstanding", "ceded_outstanding"]].min().min() >= -1e-4


@pytest.mark.parametrize("day", DAYS)
def test_ceded_payments_are_those_of_a_loop_over_the_claims(tables, day):
    net = tables[1]
    cells = net[(net["grain"] == "month") & (net["through"] == pd.Timestamp(day))]
    assert cells.groupby("company")["ceded_paid"].sum().tolist() == approx(
        [by_hand(seed, day) for seed in SEEDS]
    )


def test_the_reinsurers_add_up_to_the_last_diagonal(tables):
    _, net, cessions, _ = tables
    last, amounts = net[net["grain"] == "year"], ["ceded_paid", "ceded_outstanding"]
    assert cessions.groupby(["company", "line"])[amounts].sum().to_numpy() == approx(last[amounts].to_numpy())


def test_a_split_that_does_not_add_up_stops_the_run(tmp_path, monkeypatch):
    def leaking(*arguments, cede=step.cede):
        frames = cede(*arguments)
        return frames | {"small": frames["small"].assign(kept=0.4)}

    monkeypatch.setattr(step, "cede", leaking)
    folder = Folder(tmp_path)
    folder.put("claims", LEDGER + claim("a", 1, 1000))
    folder.put("treaties", COLUMNS + "\n" + quota("a", 0.5))
    with pytest.raises(CauceError, match="not the net ones plus the ceded"):
        folder.run()
