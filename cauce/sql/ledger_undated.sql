-- The ledgers with movements that have no date of loss.
SELECT company, line, count(occurred) = 0 AS wholly,
    exact_sum(CASE WHEN occurred IS NULL THEN paid + outstanding END) AS amount
FROM ledger_movements
GROUP BY ALL
HAVING count(occurred) < count(*);
