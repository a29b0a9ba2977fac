-- Every cell of each ledger's triangles by period of loss, up to $month, in pesos at the month's `rates`.
-- All a company's lines start at its first loss. Periods are counted from the year 0.
WITH grains(grain, months) AS (VALUES ('year', 12), ('quarter', 3), ('month', 1)),
changes AS (
    SELECT book, occurred, booked, paid * rate AS paid, outstanding * rate AS outstanding, 0 AS reported
    FROM ledger_movements JOIN books USING (company, line) JOIN rates USING (currency)
    UNION ALL
    SELECT book, last_day(occurred), last_day(greatest(occurred, told)), 0, 0, count(*)
    FROM (
        SELECT book, min(occurred) AS occurred, min(least(reported, booked)) AS told
        FROM ledger_claims WHERE claim IS NOT NULL
        GROUP BY book, id
    )
    GROUP BY ALL
), cells AS (
    SELECT book, grain, months, (year(occurred) * 12 + month(occurred) - 1) // months AS origin,
        (year(booked) * 12 + month(booked) - 1) // months AS period,
        exact_sum(paid) AS paid, exact_sum(outstanding) AS outstanding, sum(reported) AS reported
    FROM changes, grains
    WHERE occurred IS NOT NULL
    GROUP BY ALL
), spans AS (
    SELECT book, grain, months, min(min(origin)) OVER (PARTITION BY company, grain) AS earliest,
        sum(reported) > 0 AS counted,
        (year($month) * 12 + month($month) - 1) // months AS latest
    FROM cells JOIN books USING (book)
    GROUP BY company, book, grain, months
), grid AS (
    SELECT *, unnest(range(origin, latest + 1)) AS period
    FROM (SELECT *, unnest(range(earliest, latest + 1)) AS origin FROM spans)
), summed AS (
    SELECT book, grain, months, origin, period, counted,
        round(sum(coalesce(paid, 0)) OVER so_far, 6) + 0 AS paid,
        round(sum(coalesce(outstanding, 0)) OVER so_far, 6) + 0 AS outstanding,
        sum(coalesce(reported, 0)) OVER so_far AS reported
    FROM grid LEFT JOIN cells USING (book, grain, months, origin, period)
    WINDOW so_far AS (PARTITION BY book, grain, origin ORDER BY period)
)
SELECT company, line, grain, make_date(origin * months // 12, origin * months % 12 + 1, 1) AS origin,
    period - s.origin AS development,
    least(last_day(make_date(period * months // 12, period * months % 12 + months, 1)), $month) AS through,
    s.paid, CASE WHEN reserved THEN outstanding END AS outstanding,
    CASE WHEN reserved THEN s.paid + s.outstanding END AS incurred, CASE WHEN counted THEN reported END AS reported, status
FROM summed AS s JOIN books USING (book)
ORDER BY ALL;
