-- Each ledger's movements by file, kind and month.
SELECT company, line, file, kind, last_day(booked) AS month, count(*) AS movements, exact_sum(amount) AS amount,
    count(*) FILTER (amount > 0) AS positive, count(*) FILTER (amount < 0) AS negative,
    count(occurred) AS with_loss, count(start) AS with_start, max(as_of) AS as_of
FROM claims
GROUP BY ALL
ORDER BY ALL;
