-- The cells of `claims_triangles` for the `covered` lines. Each of the `small` claims is shared alike all its
-- life, and the `large` ones come with their changes already split.
WITH grains(grain, months) AS (VALUES ('year', 12), ('quarter', 3), ('month', 1)),
changes AS (
    SELECT company, line, m.occurred, booked,
        exact_sum(paid * rate * kept) AS paid, exact_sum(outstanding * rate * kept) AS outstanding,
        exact_sum(paid * rate * ceded) AS ceded_paid, exact_sum(outstanding * rate * ceded) AS ceded_outstanding
    FROM ledger_movements AS m
    JOIN small AS c ON c.id = m.id AND c.currency = m.currency AND c.month = m.occurred
    JOIN rates ON rates.currency = m.currency
    GROUP BY ALL
    UNION ALL
    SELECT company::VARCHAR, line::VARCHAR, month::DATE, booked::DATE, paid, outstanding, ceded_paid, ceded_outstanding
    FROM large
), cells AS (
    SELECT company, line, grain, date_trunc(grain, occurred)::DATE AS origin,
        (year(booked) * 12 + month(booked) - 1) // months - (year(occurred) * 12 + month(occurred) - 1) // months
            AS development,
        exact_sum(paid) AS paid, exact_sum(outstanding) AS outstanding,
        exact_sum(ceded_paid) AS ceded_paid, exact_sum(ceded_outstanding) AS ceded_outstanding
    FROM changes, grains
    GROUP BY ALL
), summed AS (
    SELECT company, line, grain, origin, development, through, gross.outstanding IS NOT NULL AS reserved,
        CASE WHEN covered.status = 'complete' THEN gross.status ELSE 'incomplete' END AS status,
        round(sum(coalesce(cells.paid, 0)) OVER so_far, 6) + 0 AS paid,
        round(sum(coalesce(cells.outstanding, 0)) OVER so_far, 6) + 0 AS outstanding,
        round(sum(coalesce(ceded_paid, 0)) OVER so_far, 6) + 0 AS ceded_paid,
        round(sum(coalesce(ceded_outstanding, 0)) OVER so_far, 6) + 0 AS ceded_outstanding
    FROM claims_triangles AS gross
    JOIN covered USING (company, line)
    LEFT JOIN cells USING (company, line, grain, origin, development)
    WINDOW so_far AS (PARTITION BY company, line, grain, origin ORDER BY development)
)
SELECT company, line, grain, origin, development, through, paid, ceded_paid, status,
    CASE WHEN reserved THEN outstanding END AS outstanding,
    CASE WHEN reserved THEN paid + outstanding END AS incurred,
    CASE WHEN reserved THEN ceded_outstanding END AS ceded_outstanding,
    CASE WHEN reserved THEN ceded_paid + ceded_outstanding END AS ceded_incurred
FROM summed
ORDER BY company, line, grain, origin, development;
