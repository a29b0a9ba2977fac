-- What the policies of the companies with a ledger say of each line: since when it is written, and what is kept.
SELECT company, line, currency, min(start) AS since, exact_sum(premium) AS premium,
    exact_sum(premium * retention) AS retained
FROM policies SEMI JOIN (SELECT DISTINCT company FROM books) USING (company)
GROUP BY ALL
ORDER BY ALL;
