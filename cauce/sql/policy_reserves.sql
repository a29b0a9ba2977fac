-- `booked` has each line's rates, and `margin_rate`: its risk margin for a unit of retained unearned premium,
-- and for caución for each year of duration too. An own method gives only the line's figure, so its `own_factor`
-- and its margin are for a unit of unearned premium. `recoverable_rate` is for a peso of ceded claims; under an
-- own method, for a unit of unearned premium, the ceded one if the listing gives any (`by_cession`).
SELECT company, line, policy, endorsement, item, cover, movement, currency, 'rrc' AS reserve,
    CASE WHEN in_force THEN 'in_force' WHEN undated OR given_back OR ended = cancelled THEN 'cancelled'
        WHEN ended IS NULL THEN 'expired' ELSE 'released' END AS state,
    CASE WHEN line <> 'caucion' THEN NULL WHEN open_ended THEN 'C'
        -- Counting days settles nearly all, and is far cheaper than the calendar.
        WHEN "end" - start <= 365 THEN 'A' WHEN "end" - start > 366 THEN 'B'
        WHEN "end" <= start + INTERVAL 1 YEAR THEN 'A' ELSE 'B' END AS policy_type,
    CASE WHEN curve <> 'linear' OR open_ended OR plan <> 'single' OR multi_year OR risk IS NOT NULL THEN concat_ws(' ',
        coalesce(if(multi_year, 'multi_year', nullif(plan, 'single')), curve), 'delta=' || delta, 'periods=' || periods,
        'delay_days=' || delay_days, 'beta=' || beta, 'tau=' || nullif(lowest, 0),
        'extension_days=' || extension_days, 'technical_rate=' || technical_rate, 'acquisition=' || acquisition,
        'risk_premium=' || risk_premium
    ) END AS earning,
    start, "end", premium AS amount, retention, if(whole_row, unexpired, share) AS unearned_fraction,
    CASE WHEN in_force THEN premium * unearned_fraction * exchange_rate ELSE 0 END AS unearned,
    if(whole_row, 0, row_factor) AS factor, if(whole_row, 0, NULL) AS own_expense,
    held * exchange_rate AS accumulated,
    CASE WHEN NOT in_force THEN 0 ELSE exchange_rate * (
        if(share = 0, 0, premium * share * (coalesce(row_factor, factor) + admin_expense)) + coalesce(held, 0)
    ) END AS best_estimate,
    duration,
    CASE WHEN share = 0 THEN 0 WHEN own THEN premium * share * margin_rate WHEN plan = 'endowment' THEN 0
        ELSE premium * share * retention * coalesce(duration, 1) * margin_rate END AS risk_margin,
    CASE WHEN NOT in_force THEN 0
        WHEN own THEN premium * share * if(by_cession, 1 - retention, 1) * recoverable_rate
        WHEN retention = 1 THEN 0
        ELSE (1 - retention) * recoverable_rate * exchange_rate
            * (if(share = 0, 0, premium * share * coalesce(row_factor, factor)) + coalesce(held, 0))
    END AS recoverable,
    file, sheet, "row"
FROM (
    SELECT *, if(own, unexpired, fraction) AS share, in_advance AND reserved AND NOT own AS whole_row,
        CASE WHEN own THEN own_factor WHEN plan = 'endowment' OR risk IS NOT NULL THEN 0 END AS row_factor,
        CASE WHEN own THEN NULL WHEN risk IS NULL THEN accumulated ELSE coalesce(accumulated, 0) + risk * year_left
        END AS held
    FROM valued_policies($month, $tau, $extension) JOIN booked USING (company, line, currency)
)
