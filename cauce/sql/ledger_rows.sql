-- A ledger's rows, with the sign that `signed` gives their kind. A `book` is a company's line. A claim is its
-- number within a year of loss, since some systems number each year anew.
CREATE OR REPLACE MACRO ledger_rows() AS TABLE
SELECT *, (hash(book, claim, year(occurred)) >> 1)::BIGINT AS id
FROM (
    SELECT s.*, c.claim, c.cover, c.status, c.currency, c.booked, c.reported, c.amount * s.sign AS amount,
        c.event, c.risk_sum_insured AS sum_insured,
        coalesce(c.policy, known.policy) AS policy, coalesce(c.start, known.start) AS start,
        coalesce(
            c.occurred, known.occurred,
            CASE WHEN s.bond AND coalesce(c.reported, c.start) <= c.booked THEN coalesce(c.reported, c.start) END
        ) AS occurred
    FROM claims AS c
    JOIN signed AS s USING (company, line, file, kind)
    -- Where only some rows are dated, as in a sheet of payments, the claim's other rows say.
    LEFT JOIN (
        SELECT book, claim, min(policy) AS policy, min(start) AS start, min(occurred) AS occurred
        FROM claims JOIN (SELECT DISTINCT company, line, book FROM signed WHERE patchy) USING (company, line)
        GROUP BY ALL
    ) AS known ON (known.book = s.book AND known.claim = c.claim)
);
