-- Rows that may be copies, by company and line, with the first case. Equal rows are real unless they are `copied`:
-- they name their transaction or every part of it, or those of three policies recur in a block. A bond that stays
-- until its release has one term, however often it is renewed. Rows that give only a policy's number are `bare`.
WITH marked AS NOT MATERIALIZED (
    SELECT 'policies' AS dataset, company, line, policy, premium AS amount, file, sheet, "row",
        hash(company, line, policy, start, "end", premium, endorsement, item, cover, movement, transaction, issued) AS mark,
        transaction IS NOT NULL OR (endorsement IS NOT NULL AND item IS NOT NULL AND cover IS NOT NULL) AS keyed,
        coalesce(endorsement, item, cover, movement) IS NULL AS bare
    FROM policies
    UNION ALL
    SELECT 'bonds', company, line, policy, bonded_amount, file, sheet, "row", CASE
        WHEN movement IN ('issue', 'renewal') OR (coalesce(endorsement, movement) IS NULL AND bonded_amount > 0)
            THEN hash(company, line, policy, if(is_term_bond(line), start, NULL))
        WHEN coalesce(endorsement, transaction) IS NOT NULL
            THEN hash(company, line, policy, start, bonded_amount, endorsement, movement, transaction, issued)
    END, true, false
    FROM bonds
    WHERE cancelled IS NULL AND released IS NULL
), repeated AS (
    SELECT dataset, company, line, policy, keyed, bare, count(*) - 1 AS copies, exact_sum(amount) - max(amount) AS amount,
        list_sort(list({'file': file, 'sheet': sheet, 'row': "row"})) AS places,
        places[len(places) // 2 + 1]."row" - places[1]."row" AS apart
    FROM marked
    WHERE mark IN (SELECT mark FROM marked WHERE mark IS NOT NULL GROUP BY mark HAVING count(*) > 1)
    GROUP BY dataset, company, line, policy, mark, keyed, bare
    HAVING copies > 0
), judged AS (
    SELECT *, keyed OR (
        count(DISTINCT policy) OVER block >= 3 AND max(places[1]."row") OVER block - min(places[1]."row") OVER block < apart
    ) AS copied
    FROM repeated
    WINDOW block AS (PARTITION BY dataset, places[1].file, places[1].sheet, apart)
)
SELECT dataset, company, line, copied, sum(copies)::BIGINT AS count, exact_sum(amount) AS total, unnest(min({
    'file': places[2].file, 'sheet': places[2].sheet, 'row': places[2]."row", 'policy': policy,
    'other_file': places[1].file, 'other_sheet': places[1].sheet, 'other_row': places[1]."row"
}))
FROM judged
WHERE copied OR bare
GROUP BY dataset, company, line, copied
ORDER BY dataset, company, line, copied
