-- Each ledger's net claims by origin and by both development years (CUSF annex 5.3.2), up to the end of $year,
-- for the lines that give no triangle. Bonds count gross payments only, and endowments stay out.
SELECT company, line, currency, origin, year(booked) - origin AS rrc, year(booked) - year(occurred) AS sonr,
    bool_or(measure = 'reserve' AND NOT list_contains($bond_lines, line)) AS booked,
    exact_sum(CASE
        WHEN NOT list_contains($bond_lines, line) THEN paid + outstanding
        WHEN measure = 'claims_paid' THEN amount
        ELSE 0
    END) AS amount
FROM ledger_movements AS m
ANTI JOIN (SELECT DISTINCT company, line FROM triangles) AS given USING (company, line)
WHERE year(m.booked) <= $year AND NOT savings
GROUP BY company, line, currency, origin, year(m.booked), year(occurred)
ORDER BY ALL;
