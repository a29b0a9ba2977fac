-- The premium listed as issued in the twelve months, and that of the rows whose term still runs.
SELECT company, line, currency,
    exact_sum(if(coalesce(issued, start) > last_day($month - INTERVAL 1 YEAR), premium, 0)) AS written,
    exact_sum(if("end" > $month, premium, 0)) AS running,
    min(file) AS file
FROM policies
GROUP BY company, line, currency
ORDER BY company, line, currency
