-- Rows that may be copies, by company and line, with the first case. They are those of one policy and term that
-- give nothing but its number, and those that are equal although they name their transaction, or every part of it.
-- A bond that stays until its release has one term, however often it is renewed.
WITH marked AS NOT MATERIALIZED (
    SELECT 'policies' AS dataset, company, line, policy, premium AS amount, file, sheet, "row", CASE
        WHEN coalesce(endorsement, item, cover, movement, transaction) IS NULL
            THEN hash(company, line, policy, start, "end", premium < 0)
        WHEN transaction IS NOT NULL OR (endorsement IS NOT NULL AND item IS NOT NULL AND cover IS NOT NULL)
            THEN hash(company, line, policy, start, "end", premium, endorsement, item, cover, movement, transaction, issued)
    END AS mark
    FROM policies
    UNION ALL
    SELECT 'bonds', company, line, policy, bonded_amount, file, sheet, "row", CASE
        WHEN movement IN ('issue', 'renewal') OR (coalesce(endorsement, movement) IS NULL AND bonded_amount > 0)
            THEN hash(company, line, policy, if(is_term_bond(line), start, NULL))
        WHEN coalesce(endorsement, transaction) IS NOT NULL
            THEN hash(company, line, policy, start, bonded_amount, endorsement, movement, transaction, issued)
    END
    FROM bonds
    WHERE cancelled IS NULL AND released IS NULL
), repeated AS (
    SELECT dataset, company, line, policy, count(*) - 1 AS copies, exact_sum(amount) - max(amount) AS amount,
        list_sort(list({'file': file, 'sheet': sheet, 'row': "row"})) AS places
    FROM marked
    WHERE mark IN (SELECT mark FROM marked WHERE mark IS NOT NULL GROUP BY mark HAVING count(*) > 1)
    GROUP BY dataset, company, line, policy, mark
    HAVING copies > 0
)
SELECT dataset, company, line, sum(copies)::BIGINT AS count, exact_sum(amount) AS total, unnest(min({
    'file': places[2].file, 'sheet': places[2].sheet, 'row': places[2]."row", 'policy': policy,
    'other_file': places[1].file, 'other_sheet': places[1].sheet, 'other_row': places[1]."row"
}))
FROM repeated
GROUP BY dataset, company, line
ORDER BY dataset, company, line
