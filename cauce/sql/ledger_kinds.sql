-- Each ledger's movements by file, kind and month, with the month of the file's cut-off.
WITH kinds AS (
    SELECT company, line, file, kind, last_day(booked) AS month, count(*) AS movements, exact_sum(amount) AS amount,
        count(*) FILTER (amount > 0) AS positive, count(*) FILTER (amount < 0) AS negative,
        count(occurred) AS with_loss, count(start) AS with_start
    FROM claims
    GROUP BY ALL
), dated AS (
    SELECT company, file, last_day(max(cut_off)) AS as_of FROM deliveries WHERE used > 0 GROUP BY ALL
)
FROM kinds LEFT JOIN dated USING (company, file)
ORDER BY ALL;
