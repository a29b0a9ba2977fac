"""What each reinsurer owes under the treaties."""

from cauce.reports.results import Results, Row, grouped


def by_reinsurer(results: Results, company: str) -> list[Row]:
    """The largest debtor first."""
    owed = [
        Row(
            reinsurer=name,
            treaties=sorted({row.treaty for row in rows}),
            known_claims=sum(row.ceded for row in rows if row.reserve == "known_claims"),
            sonr=sum(row.ceded for row in rows if row.reserve == "sonr"),
            default_probability=rows[0].default_probability,
            recoverable=sum(row.recoverable for row in rows),
            incomplete=any(row.status != "complete" for row in rows),
        )
        for name, rows in grouped(results.of("recoverables", company), "reinsurer").items()
    ]
    return sorted(owed, key=lambda row: -row.recoverable)
