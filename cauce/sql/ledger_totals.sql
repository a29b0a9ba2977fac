-- Each ledger's totals in each currency. One with no reserves has no case reserves, which is not to say 0.
WITH measures AS (
    SELECT company, line, currency, measure, exact_sum(amount) AS amount, exact_sum(from_reserves) AS from_reserves,
        exact_sum(outstanding) AS outstanding
    FROM ledger_movements
    GROUP BY ALL
)
SELECT company, line, currency,
    exact_sum(amount * (measure = 'claims_paid')::INTEGER) AS claims_paid,
    exact_sum(amount * (measure = 'adjustment_expenses')::INTEGER) AS adjustment_expenses,
    exact_sum(amount * (measure = 'salvage_and_recoveries')::INTEGER) AS salvage_and_recoveries,
    exact_sum(amount * (measure = 'deductibles')::INTEGER) AS deductibles,
    exact_sum(amount * (measure = 'reinsurance_recoveries')::INTEGER) AS reinsurance_recoveries,
    exact_sum(amount * (measure IN ('reserve', 'expense_reserve'))::INTEGER) AS reserves_booked,
    exact_sum(from_reserves) AS paid_from_reserves,
    CASE WHEN reserved THEN greatest(round(exact_sum(outstanding), 6), 0) END AS case_reserves,
    file
FROM measures JOIN books USING (company, line)
GROUP BY company, line, currency, reserved, file
ORDER BY ALL;
