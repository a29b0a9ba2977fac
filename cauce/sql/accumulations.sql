-- Retained accumulations (cúmulos) by principal, in pesos: the `$named` largest one by one, and the rest as the
-- mean and variance of their defaults. `rates` has each line's exchange rate and loss factor.
WITH whole AS (
    -- An endorsement need not repeat its policy's principal, nor have a sum insured.
    SELECT company, line, policy, max(principal) AS principal,
        count(sum_insured) = 0 OR count(exchange_rate) < count(*) AS unknown,
        exact_sum(sum_insured * retention * exchange_rate) AS kept,
        exact_sum(premium * retention * exchange_rate * factor * 365 / greatest("end" - start, 365)) AS claims,
        max(default_probability) AS stated
    FROM standing_policies($month, $tau, $extension) JOIN rates USING (company, line, currency)
    WHERE standing AND line IN ('credit', 'caucion')
    GROUP BY company, line, policy
), principals AS (
    SELECT company, line, coalesce(principal, policy) AS debtor,
        count(*) FILTER (unknown) AS unknown,
        count(*) FILTER (principal IS NULL) AS unnamed,
        coalesce(exact_sum(greatest(kept, 0)), 0) AS accumulation,
        exact_sum(claims) AS yearly_claims,
        max(stated) AS stated
    FROM whole
    GROUP BY company, line, debtor
), ranked AS (
    SELECT *,
        CASE WHEN accumulation = 0 THEN 0 WHEN stated IS NOT NULL THEN stated
            WHEN yearly_claims IS NOT NULL THEN least(greatest(yearly_claims / ($severity * accumulation), 0), 1)
        END AS probability,
        least(row_number() OVER (PARTITION BY company, line ORDER BY accumulation DESC, debtor), $named + 1) AS rank,
        max(accumulation) OVER (PARTITION BY company, line) AS largest
    FROM principals
)
SELECT company, line, rank, min(debtor) AS principal, sum(unknown)::BIGINT AS unknown, sum(unnamed)::BIGINT AS unnamed,
    max(accumulation) AS accumulation,
    CASE WHEN count(probability) = count(*) THEN max(probability) END AS probability,
    exact_sum(r.accumulation * r.probability) AS mean,
    -- Squared as a share of the largest, which keeps the sum within `exact_sum`'s range.
    exact_sum(pow(r.accumulation / nullif(largest, 0), 2) * 1e6 * r.probability * (1 - r.probability))
        * pow(max(largest), 2) / 1e6 AS variance
FROM ranked AS r
GROUP BY company, line, rank
ORDER BY company, line, rank
