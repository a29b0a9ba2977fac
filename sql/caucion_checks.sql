-- Caución policies in force that run too long, or were charged less than `tariffs` asks: how many, and the worst.
WITH checked AS (
    SELECT company, policy, file, sheet, "row",
        CASE WHEN "end" > start + to_years($longest_term::INTEGER) THEN ("end" - start) / 365.25 END AS long_term,
        (sum_insured * tariff_rate - premium) * exchange_rate + $fixed_charge AS low_premium
    FROM valued_policies($month, $tau, $extension) JOIN tariffs USING (currency)
    WHERE line = 'caucion' AND in_force
)
SELECT company, rule, count(*) AS policies, exact_sum(excess) AS excess,
    unnest(max({'worst': excess, 'policy': policy, 'file': file, 'sheet': sheet, 'row': "row"}))
FROM (UNPIVOT checked ON long_term, low_premium INTO NAME rule VALUE excess)
WHERE excess > 0.005
GROUP BY company, rule
ORDER BY company, rule
