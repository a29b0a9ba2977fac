-- Each claim's totals in each currency. They only classify it, so they are in whole cents, which add exactly.
SELECT book, id, currency, min(claim) AS claim,
    count(*) FILTER (measure = 'reserve') > 0 AS reserved,
    count(*) FILTER (kind = 'estimate' OR kind = 'balance') > 0 AS opened,
    coalesce(max(booked) FILTER (kind = 'balance') > min(booked), false) AS balanced_twice,
    count(*) FILTER (kind = 'closing' AND amount = 0) > 0 AS closed,
    count(*) FILTER (kind = 'closing' AND amount = 0 AND cover IS NULL) = 0 AS by_cover,
    coalesce(max(CASE WHEN ended THEN booked END) = max(booked), false) AS said_closed,
    sum(CASE WHEN measure = 'reserve' THEN cents ELSE 0 END) AS reserve,
    sum(CASE WHEN measure = 'reserve' AND cents < 0 THEN -cents ELSE 0 END) AS lowered,
    sum(CASE WHEN measure = 'claims_paid' THEN cents ELSE 0 END) AS paid,
    sum(CASE WHEN measure = 'deductibles' THEN cents ELSE 0 END) AS deductibles,
    sum(CASE WHEN measure = 'expense_reserve' THEN cents ELSE 0 END) AS expense_reserve,
    sum(CASE WHEN measure = 'adjustment_expenses' THEN cents ELSE 0 END) AS expenses,
    min(occurred) AS occurred, min(reported) AS reported, min(booked) AS booked
FROM (
    SELECT *, (amount * 100)::BIGINT AS cents,
        regexp_matches(status, '(?i)^(cerrad|cancelad|anulad|terminad|rechazad|finiquitad|improcedente|closed)') AS ended
    FROM ledger_rows()
)
GROUP BY book, id, currency;
