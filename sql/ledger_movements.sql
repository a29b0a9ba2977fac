-- Each ledger's net claims by origin and by both development years (CUSF annex 5.3.2), up to the end
-- of $year. Bonds count gross payments only. In insurance a claim costs its estimates, so its payments count
-- only if it never had one.
WITH movements AS (
    SELECT c.*, list_contains($bond_lines, c.line) AS bond,
        bool_or(c.kind = 'estimate') OVER (PARTITION BY c.company, c.line, c.claim) AS estimated,
        -- Some ledgers write what comes back as positive, and others as negative.
        sum(trunc(c.amount * 100)::BIGINT) OVER (PARTITION BY c.company, c.line, c.kind) < 0 AS signed
    FROM claims AS c
    ANTI JOIN (SELECT DISTINCT company, line FROM triangles) AS given USING (company, line)
    ANTI JOIN (SELECT company, line, policy FROM policies WHERE plan = 'endowment') AS savings
        USING (company, line, policy)
    WHERE year(c.booked) <= $year
)
SELECT company, line, currency, year(start) AS origin,
    year(booked) - year(start) AS rrc,
    year(booked) - year(occurred) AS sonr,
    bool_or(NOT bond AND kind IN ('estimate', 'adjustment')) AS booked,
    exact_sum(amount * CASE
        WHEN bond THEN (kind = 'payment')::INTEGER
        WHEN kind = 'payment' THEN (NOT estimated)::INTEGER
        WHEN kind = 'decrease' THEN -sign(amount)
        WHEN kind IN ('salvage', 'recovery') AND NOT signed THEN -1
        ELSE 1
    END) AS amount,
    exact_sum(amount * CASE
        WHEN bond OR NOT estimated THEN 0
        WHEN kind = 'payment' THEN 1
        WHEN kind = 'decrease' THEN sign(amount)
        WHEN kind IN ('estimate', 'adjustment') THEN -1
    END) AS overpaid,
    min(file) AS file
FROM movements
GROUP BY ALL
ORDER BY ALL;
