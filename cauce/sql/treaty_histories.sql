-- The monthly movements of the `large` claims, in pesos.
SELECT position, booked, coalesce(exact_sum(m.paid * rate), 0) AS paid,
    coalesce(exact_sum(m.outstanding * rate), 0) AS outstanding
FROM ledger_movements AS m
JOIN large AS c ON c.id = m.id AND c.currency = m.currency AND c.month IS NOT DISTINCT FROM m.occurred
JOIN rates ON rates.currency = m.currency
GROUP BY ALL;
