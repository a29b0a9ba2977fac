-- Caución policies in force that run too long, or were charged less than `tariffs` asks: how many, and the worst.
WITH checked AS (
    SELECT company, policy, min({'file': file, 'sheet': sheet, 'row': "row"}) AS place,
        max(CASE WHEN too_long THEN ("end" - start) / 365.25 END) AS long_term,
        -- An endorsement pays for part of a term, so only what the policy was issued with is held to the tariff.
        exact_sum(CASE WHEN speaks_for_all(movement, endorsement, premium) AND premium >= 0
            THEN (coalesce(sum_insured, 0) * tariff_rate - premium) * exchange_rate END
        ) + if(count(sum_insured) > 0, $fixed_charge, NULL) AS low_premium
    FROM (
        SELECT *, "end" - start >= 365 * $longest_term::INTEGER
            AND "end" > start + to_years($longest_term::INTEGER) AS too_long
        FROM standing_policies($month, $tau, $extension)
    ) JOIN tariffs USING (currency)
    WHERE line = 'caucion' AND standing AND (too_long OR $priced)
    GROUP BY company, policy
)
SELECT company, rule, count(*) AS policies, exact_sum(excess) AS excess,
    unnest(max({'worst': excess, 'policy': policy, 'file': place.file, 'sheet': place.sheet, 'row': place."row"}))
FROM (UNPIVOT checked ON long_term, low_premium INTO NAME rule VALUE excess)
WHERE excess > 0.005
GROUP BY company, rule
ORDER BY company, rule
