-- Each claim of the companies with treaties, in pesos at the month's `rates`, in the order of the losses. A claim
-- has a row for each currency and month of loss, and `risk` ties those rows. It never stood above its `peak`.
WITH totals AS (
    SELECT id, currency, occurred AS month,
        exact_sum(paid * rate) AS paid, exact_sum(outstanding * rate) AS outstanding,
        greatest(exact_sum(greatest(paid, 0) * rate), exact_sum(greatest(paid + outstanding, 0) * rate)) AS peak
    FROM ledger_movements JOIN rates USING (currency)
    WHERE id IS NOT NULL
    GROUP BY ALL
), in_force AS (
    SELECT r.id, p.start, p.item, p.sum_insured * rate AS sum_insured, rate IS NULL AS unrated
    FROM claim_risks AS r
    JOIN policies AS p USING (company, line, policy)
    LEFT JOIN rates ON rates.currency = p.currency
    WHERE r.occurred BETWEEN p.start AND p."end" AND (r.start IS NULL OR r.sum_insured IS NULL)
    -- A loss on the day of a renewal belongs to the new term.
    QUALIFY (r.occurred < p."end") = bool_or(r.occurred < p."end") OVER (PARTITION BY r.id)
), listed AS (
    -- The sum of a policy with several items is not that of the risk that had the loss.
    SELECT id, min(start) AS start,
        CASE WHEN count(DISTINCT item) <= 1 AND NOT bool_or(unrated) THEN exact_sum(sum_insured) END AS sum_insured
    FROM in_force
    GROUP BY id
)
SELECT id, r.company, r.line, t.currency, t.month, r.claim, r.event,
    CASE WHEN r.claim IS NULL THEN date_trunc('month', t.month)::DATE ELSE r.occurred END AS occurred,
    coalesce(r.start, l.start) AS start,
    CASE WHEN r.sum_insured IS NULL THEN l.sum_insured ELSE r.sum_insured * rates.rate END AS sum_insured,
    r.sum_insured IS NULL AS looked_up,
    (hash(r.claim, r.occurred, r.policy) >> 1)::BIGINT AS risk,
    coalesce(t.paid, 0) AS paid, coalesce(t.outstanding, 0) AS outstanding, coalesce(t.peak, 0) AS peak
FROM totals AS t
JOIN claim_risks AS r USING (id)
LEFT JOIN listed AS l USING (id)
LEFT JOIN rates ON rates.currency = r.currency
ORDER BY r.company, r.occurred, r.claim, r.line, t.currency, t.month;
