-- Each life cover that was valued then (`opened`), is now, or both, and the cause of each that has gone.
-- `aside` has the policies whose rows were set aside, then (`was`) or now; a null one may be any.
WITH
closing AS (
    SELECT company, policy, coalesce(rider, '') AS rider, line, currency, start, "end", amount, best_estimate
    FROM life_policy_reserves
),
listed AS (
    SELECT company, policy, coalesce(rider, '') AS rider, cancelled, policy_count,
        cancelled IS NOT NULL OR coalesce(status IN ('ended', 'died', 'lapsed'), false) AS ended,
        CASE
            WHEN NOT ended THEN NULL
            WHEN regexp_matches(exit_cause, 'inv[aá]lid|disab|vencim|madur|matur|conver|duplic', 'i') THEN 'other'
            WHEN regexp_matches(exit_cause, 'fallec|muert|defunc|finad|siniestr|death|died|dead', 'i') THEN 'death'
            WHEN status = 'died' THEN 'death'
            WHEN regexp_matches(exit_cause, 'caduc|rescat|pago|solicit|petici|lapse|surrend', 'i') THEN 'lapse'
            WHEN status = 'lapsed' THEN 'lapse'
        END AS cause
    FROM life_policies
),
-- What ends one cover ends its riders.
endings AS (
    SELECT company, policy, min(cause) AS cause, min(cancelled) AS cancelled FROM listed WHERE ended
    GROUP BY company, policy
),
claimed AS (
    SELECT company, policy, max(occurred) AS occurred FROM claims
    WHERE line LIKE 'life%' AND policy IS NOT NULL AND occurred > $since - INTERVAL 1 YEAR
        AND NOT regexp_matches(concat(cover, ' ', concept), 'rescat|vencim|superviv|dividend|inv[aá]lid|renta', 'i')
    GROUP BY company, policy
),
-- A ledger whose new deaths mostly name unknown policies numbers them in another way.
matching AS (
    SELECT company FROM (
        SELECT company, occurred, (company, policy) IN (SELECT (company, policy) FROM opened) AS known FROM claimed
    )
    GROUP BY company HAVING coalesce(avg(known::INTEGER) FILTER (occurred > $since), 1) >= 0.5
),
paired AS (
    SELECT company, policy, rider, line, currency, o.product, o.sex, o.age, o.elapsed_years, o.death_rate,
        o.lapse_rate, o.start, o."end", o.amount, o.best_estimate AS opening,
        c.start AS new_start, c."end" AS new_end, c.amount AS new_amount, c.best_estimate AS closing
    FROM opened AS o FULL JOIN closing AS c USING (company, policy, rider, line, currency)
)
SELECT p.*, coalesce(l.policy_count, 1) AS policy_count,
    coalesce(l.cancelled, e.cancelled, d.occurred) AS exited,
    CASE
        WHEN opening IS NOT NULL AND closing IS NOT NULL THEN NULL
        WHEN (company, opening IS NULL, policy) IN (SELECT (company, was, policy) FROM aside WHERE policy IS NOT NULL)
            THEN 'set_aside'
        WHEN (company, policy, rider) IN (
            SELECT (company, policy, rider) FROM paired WHERE opening IS NULL OR closing IS NULL
            GROUP BY ALL HAVING count(*) > 1
        ) THEN 'corrected_data'
        WHEN opening IS NULL THEN if(
            new_start <= $since AND company IN (SELECT company FROM aside WHERE was AND policy IS NULL),
            'set_aside', 'new_business'
        )
        WHEN coalesce(l.cause, e.cause) IS NOT NULL THEN coalesce(l.cause, e.cause)
        WHEN l.policy IS NOT NULL AND e.policy IS NULL THEN 'set_aside'
        WHEN d.policy IS NOT NULL THEN 'death'
        WHEN l.policy IS NULL AND company IN (SELECT company FROM aside WHERE NOT was AND policy IS NULL)
            THEN 'set_aside'
        -- Where the company's deaths are told, an exit that is not one is a lapse.
        WHEN company IN (FROM matching) THEN 'lapse'
        WHEN e.policy IS NOT NULL AND company IN (SELECT company FROM endings WHERE cause = 'death') THEN 'lapse'
        ELSE 'unexplained'
    END AS cause
FROM paired AS p
LEFT JOIN listed AS l USING (company, policy, rider)
LEFT JOIN endings AS e USING (company, policy)
LEFT JOIN claimed AS d USING (company, policy)
WHERE company IN (SELECT company FROM opened) AND company IN (SELECT company FROM listed)
ORDER BY company, policy, rider, line, currency
