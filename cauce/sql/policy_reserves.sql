-- `booked` has each line's rates, and `margin_rate`: its risk margin for a unit of retained unearned premium,
-- and for caución for each year of duration too.
SELECT company, line, policy, endorsement, item, cover, movement, currency, 'rrc' AS reserve,
    CASE WHEN in_force THEN 'in_force' WHEN undated OR given_back OR ended = cancelled THEN 'cancelled'
        WHEN ended IS NULL THEN 'expired' ELSE 'released' END AS state,
    CASE WHEN line <> 'caucion' THEN NULL WHEN open_ended THEN 'C'
        -- Counting days settles nearly all, and is far cheaper than the calendar.
        WHEN "end" - start <= 365 THEN 'A' WHEN "end" - start > 366 THEN 'B'
        WHEN "end" <= start + INTERVAL 1 YEAR THEN 'A' ELSE 'B' END AS policy_type,
    CASE WHEN curve <> 'linear' OR open_ended OR plan <> 'single' THEN concat_ws(' ',
        coalesce(nullif(plan, 'single'), curve), 'delta=' || delta, 'periods=' || periods,
        'delay_days=' || delay_days, 'beta=' || beta, 'tau=' || nullif(lowest, 0),
        'extension_days=' || extension_days, 'technical_rate=' || technical_rate, 'acquisition=' || acquisition,
        'risk_premium=' || risk_premium
    ) END AS earning,
    start, "end", premium AS amount, retention, fraction AS unearned_fraction,
    CASE WHEN in_force THEN premium * fraction * exchange_rate ELSE 0 END AS unearned,
    CASE WHEN plan = 'endowment' THEN 0 END AS factor,
    p.accumulated * exchange_rate AS accumulated,
    CASE WHEN NOT in_force THEN 0 ELSE exchange_rate * (
        premium * fraction * (CASE WHEN plan = 'endowment' THEN 0 ELSE b.factor END + admin_expense)
        + coalesce(p.accumulated, 0)
    ) END AS best_estimate,
    duration,
    CASE WHEN NOT in_force OR plan = 'endowment' THEN 0
        ELSE premium * fraction * retention * coalesce(duration, 1) * margin_rate END AS risk_margin,
    file, sheet, "row"
FROM valued_policies($month, $tau, $extension) AS p
JOIN booked AS b USING (company, line, currency)
