-- Each ledger's movements by the month of the loss, the month booked and the year in which the policy started.
-- Most claims' reserves are a plain sum. Only those that end overpaid, or that a closing with no amount
-- releases, are `traced` from day to day. A ledger that treaties apply to is kept `by_claim`.
WITH special AS (
    SELECT id, currency, by_cover, c.reserved::INTEGER AS for_claim, (expense_reserve <> 0)::INTEGER AS for_expenses,
        CASE WHEN c.reserved THEN reserve - c.paid * (NOT releases)::INTEGER - deductibles * withholds::INTEGER ELSE 0 END
            AS balance,
        for_expenses * (expense_reserve - expenses * (NOT releases)::INTEGER) AS expense_balance,
        least(balance, expense_balance) < 0 OR (closed AND balance + expense_balance > 0) AS traced
    FROM ledger_claims AS c JOIN books AS b USING (book)
    WHERE traced OR (b.reserved AND NOT c.reserved) OR (b.reserves_expenses AND expense_reserve = 0)
), terms AS (
    -- A renewal may keep its number, and an endorsement starts after its policy.
    SELECT r.book, r.policy, r.occurred, min(p.start) AS start
    FROM (SELECT DISTINCT book, company, line, policy, occurred FROM ledger_rows() WHERE lacks_starts AND start IS NULL) AS r
    JOIN (
        SELECT company, line, policy, start, "end" FROM policies
        UNION ALL
        SELECT company, line, policy, start, NULL FROM bonds
    ) AS p USING (company, line, policy)
    WHERE r.occurred IS NULL OR r.occurred BETWEEN p.start AND coalesce(p."end", r.occurred)
    GROUP BY ALL
), moved AS NOT MATERIALIZED (
    SELECT r.book, r.currency, r.id, r.kind, r.measure, r.amount, r.booked, r.occurred, r.on_claim, r.on_expenses,
        r.withholds, r.by_claim, s.traced, CASE WHEN s.by_cover THEN r.cover END AS part,
        r.amount * r.on_claim * coalesce(s.for_claim, 1) AS to_claim,
        r.amount * r.on_expenses * coalesce(s.for_expenses, 1) AS to_expenses,
        -- A loss before the start belongs to an earlier term.
        CASE WHEN coalesce(r.start, t.start) IS NOT NULL THEN year(least(coalesce(r.start, t.start), r.occurred, r.booked)) END
            AS origin,
        e.policy IS NOT NULL AS savings
    FROM ledger_rows() AS r
    LEFT JOIN special AS s ON s.id = r.id AND s.currency = r.currency
    LEFT JOIN terms AS t ON t.book = r.book AND t.policy = r.policy AND t.occurred IS NOT DISTINCT FROM r.occurred
    LEFT JOIN (SELECT DISTINCT company, line, policy FROM policies WHERE plan = 'endowment') AS e
        ON e.company = r.company AND e.line = r.line AND e.policy = r.policy
), days AS (
    SELECT book, currency, id, part, booked, min(occurred) AS occurred, min(origin) AS origin, bool_or(savings) AS savings,
        exact_sum(to_claim) AS to_claim, exact_sum(to_expenses) AS to_expenses,
        exact_sum(CASE WHEN kind = 'reopening' THEN amount ELSE 0 END) AS reopened,
        bool_or(kind = 'closing' AND amount = 0) AS closes, bool_or(kind = 'reopening' AND amount = 0) AS restores
    FROM moved WHERE traced
    GROUP BY ALL
), running AS (
    SELECT *, sum(to_claim) OVER so_far AS claim, sum(to_expenses) OVER so_far AS expenses
    FROM days WINDOW so_far AS (PARTITION BY id, currency, part ORDER BY booked)
), released AS (
    SELECT *,
        last_value(CASE WHEN restores THEN 0 WHEN closes THEN claim - reopened END IGNORE NULLS) OVER so_far AS of_claim,
        last_value(CASE WHEN restores THEN 0 WHEN closes THEN expenses END IGNORE NULLS) OVER so_far AS of_expenses
    FROM running WINDOW so_far AS (PARTITION BY id, currency, part ORDER BY booked)
), months AS (
    SELECT book, currency, id, last_day(booked) AS booked, min(occurred) AS occurred, min(origin) AS origin,
        bool_or(savings) AS savings, exact_sum(claim_change) AS claim, exact_sum(expenses_change) AS expenses
    FROM (
        SELECT *,
            to_claim - coalesce(of_claim, 0) + coalesce(lag(of_claim) OVER so_far, 0) AS claim_change,
            to_expenses - coalesce(of_expenses, 0) + coalesce(lag(of_expenses) OVER so_far, 0) AS expenses_change
        FROM released WINDOW so_far AS (PARTITION BY id, currency, part ORDER BY booked)
    )
    GROUP BY ALL
), balances AS (
    SELECT *, greatest(sum(claim) OVER so_far, 0) + greatest(sum(expenses) OVER so_far, 0) AS balance
    FROM months WINDOW so_far AS (PARTITION BY id, currency ORDER BY booked)
), cells AS (
    SELECT book, currency, CASE WHEN by_claim THEN id END AS id, origin, savings,
        last_day(occurred) AS occurred, last_day(booked) AS booked, measure,
        on_claim + on_expenses AS weight, exact_sum(amount) AS amount,
        exact_sum(CASE WHEN traced THEN 0 ELSE to_claim + to_expenses END) AS outstanding
    FROM moved
    GROUP BY ALL
    UNION ALL
    SELECT book, currency, CASE WHEN by_claim THEN id END, origin, savings, last_day(occurred), booked, 'reserve', 0, 0,
        balance - coalesce(lag(balance) OVER (PARTITION BY id, currency ORDER BY booked), 0)
    FROM balances JOIN books USING (book)
)
SELECT company, line, currency, id, origin, savings, occurred, booked, measure, exact_sum(amount) AS amount,
    exact_sum(amount * CASE
        WHEN measure IN ('claims_paid', 'adjustment_expenses') THEN 1
        WHEN measure = 'salvage_and_recoveries' OR (measure = 'deductibles' AND NOT withholds) THEN -1
        ELSE 0
    END) AS paid,
    exact_sum(CASE WHEN weight < 0 THEN amount ELSE 0 END) AS from_reserves,
    exact_sum(outstanding) AS outstanding
FROM cells JOIN books USING (book)
GROUP BY ALL;
