-- Each line's change in best estimate, policy by policy, at the opening exchange rate. `lines` has the booked
-- rates of both revisions, and `restate`, which takes closing pesos to that exchange rate.
WITH
transactions AS (
    SELECT month, revision, company, line, currency, reserve, policy, state, start, "end", amount, earning,
        unearned_fraction, factor, own_expense IS NOT NULL AS held_whole, best_estimate, coalesce(amount < 0, false) AS gives_back,
        hash(endorsement, item, cover, gives_back) AS part
    FROM history.policy_reserves
    WHERE (month = $opening_month AND revision = $opening_revision)
        OR (month = $closing_month AND revision = $closing_revision)
),
units AS (
    -- Rows that still look alike are paired oldest first, so that each meets one other at most.
    SELECT *, row_number() OVER (
        PARTITION BY month, revision, company, line, currency, reserve, policy, part
        ORDER BY start, "end", amount, best_estimate
    ) AS nth
    FROM transactions
    UNION ALL BY NAME
    SELECT month, revision, company, 'pensions' AS line, 'UDI' AS currency, 'pension' AS reserve, policy,
        'in_force' AS state, reserve AS best_estimate, 0::UBIGINT AS part, 1 AS nth
    FROM history.family_reserves
),
-- A row set aside whose policy could not be read may be any of its company's.
aside AS (
    SELECT DISTINCT month = $opening_month AS was, company, policy FROM history.set_aside_rows
    WHERE $opening_month <> $closing_month AND dataset IN ('policies', 'bonds', 'life_policies', 'pensions') AND (
        (month = $opening_month AND revision = $opening_revision) OR (month = $closing_month AND revision = $closing_revision)
    )
),
opening AS (FROM units WHERE month = $opening_month AND revision = $opening_revision),
closing AS (FROM units WHERE month = $closing_month AND revision = $closing_revision),
paired AS (
    SELECT company, line, currency, reserve,
        coalesce(o.best_estimate, 0) AS opened,
        coalesce(
            c.amount * c.unearned_fraction * (NOT c.held_whole)::INTEGER * opening_exchange * (
                coalesce(c.factor, closing_factor) + closing_expense
                - coalesce(if(o.policy IS NULL OR o.held_whole, c.factor, o.factor), opening_factor) - opening_expense
            ), 0
        ) AS factors,
        coalesce(c.best_estimate, 0) * restate - factors AS at_opening_rates,
        CASE
            WHEN $opening_month = $closing_month THEN 'corrected_data'
            WHEN (o.policy IS NULL OR c.policy IS NULL) AND (a.was IS NOT NULL OR anyones.was IS NOT NULL) THEN 'set_aside'
            -- Where the row's policy is unknown, any that should be there and is not.
            WHEN u.was AND c.start <= $opening_month OR NOT u.was AND coalesce(o."end" > $closing_month, true)
                THEN 'set_aside'
            WHEN o.policy IS NULL AND c.gives_back THEN 'cancellations'
            WHEN o.policy IS NULL THEN 'new_business'
            WHEN c.state = 'cancelled' OR (c.policy IS NULL AND o."end" > $closing_month) THEN 'cancellations'
            WHEN c.policy IS NULL AND reserve = 'life' AND o."end" IS NULL THEN 'cancellations'
            WHEN c.state IS DISTINCT FROM 'in_force' THEN 'earning_and_expiry'
            WHEN o.state <> 'in_force' OR (o.start, o."end", o.earning) IS DISTINCT FROM (c.start, c."end", c.earning)
                THEN 'corrected_data'
            ELSE 'earning_and_expiry'
        END AS cause,
        -- A policy that goes on with another amount is earned at the old one, and corrected for the rest.
        CASE WHEN cause = 'earning_and_expiry' AND c.amount <> o.amount
            THEN if(c.amount = 0, -opened, at_opening_rates * (1 - o.amount / c.amount)) ELSE 0 END AS resized
    FROM opening AS o FULL JOIN closing AS c USING (company, line, currency, reserve, policy, part, nth)
    JOIN lines USING (company, line, currency, reserve)
    LEFT JOIN (SELECT was, company AS whose, policy AS which FROM aside) AS a
        ON a.was = (o.policy IS NULL) AND a.whose = coalesce(o.company, c.company) AND a.which = coalesce(o.policy, c.policy)
    LEFT JOIN (SELECT was, policy AS which FROM aside WHERE company IS NULL) AS anyones
        ON anyones.was = (o.policy IS NULL) AND anyones.which = coalesce(o.policy, c.policy)
    LEFT JOIN (SELECT was, company AS whose FROM aside WHERE policy IS NULL) AS u
        ON u.was = if(o.policy IS NULL, true, if(c.policy IS NULL, false, NULL)) AND u.whose = coalesce(o.company, c.company)
),
caused AS (SELECT *, at_opening_rates - opened - resized AS moved FROM paired)
SELECT company, line, currency, reserve,
    exact_sum(if(cause = 'new_business', moved, 0)) AS new_business,
    exact_sum(if(cause = 'earning_and_expiry', moved, 0)) AS earning_and_expiry,
    exact_sum(if(cause = 'cancellations', moved, 0)) AS cancellations,
    exact_sum(if(cause = 'set_aside', moved, 0)) AS set_aside,
    exact_sum(if(cause = 'corrected_data', moved, resized)) AS corrected_data,
    exact_sum(factors) AS factors
FROM caused
GROUP BY company, line, currency, reserve
