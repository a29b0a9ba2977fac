-- One pass over the policies gives every total that their reserve and the capital regimes need.
WITH totals AS (
    SELECT company, line, currency,
        count(DISTINCT hash(policy)) FILTER (standing) AS policies,
        exact_sum(premium * unexpired) AS unearned,
        exact_sum(premium * unexpired * retention) AS retained_unearned,
        exact_sum(premium * fraction) AS running,
        running - coalesce(exact_sum(CASE WHEN plan = 'endowment' THEN premium * fraction END), 0) AS at_risk,
        exact_sum(premium * fraction * retention)
            - coalesce(exact_sum(CASE WHEN plan = 'endowment' THEN premium * fraction * retention END), 0) AS retained,
        exact_sum(CASE WHEN plan IS DISTINCT FROM 'endowment' THEN premium * fraction * retention * duration END)
            AS retained_years,
        coalesce(exact_sum(p.accumulated), 0) AS accumulated,
        coalesce(exact_sum(p.accumulated * (1 - retention)), 0) AS ceded_accumulated,
        coalesce(exact_sum(CASE WHEN in_advance THEN p.accumulated END), 0) AS advance,
        coalesce(exact_sum(CASE WHEN risk IS NOT NULL THEN premium * fraction END), 0) AS priced,
        coalesce(exact_sum(CASE WHEN risk IS NOT NULL THEN premium * fraction * retention END), 0) AS retained_priced,
        coalesce(exact_sum(risk * year_left), 0) AS risk_unearned,
        coalesce(exact_sum(risk * year_left * (1 - retention)), 0) AS ceded_risk_unearned,
        coalesce(exact_sum(CASE WHEN risk IS NULL THEN premium * in_month * retention END), 0) AS month_earned,
        coalesce(exact_sum(risk * in_month * retention * if(multi_year, years_between(since, "end") / stretch, 1)), 0)
            AS month_risk_earned,
        coalesce(exact_sum(premium * begun * retention), 0) AS month_begun,
        coalesce(exact_sum(premium * begun * retention * net_share), 0) AS month_begun_net,
        exact_sum(p.written) AS written,
        exact_sum(p.written * retention) AS retained_written,
        exact_sum(premium * written_share($before, $month, known, voided, taken_back))
            AS written_month,
        exact_sum(to_date) AS written_year_to_date,
        exact_sum(to_date * (1 - retention)) AS ceded_year_to_date,
        exact_sum(p.earned) AS earned,
        exact_sum(p.earned * retention) AS retained_earned,
        exact_sum(CASE WHEN standing THEN p.sum_insured END) AS sum_insured,
        exact_sum(CASE WHEN standing THEN p.sum_insured * retention END) AS retained_sum_insured,
        count(p.sum_insured) FILTER (standing) > 0 AS insured
    FROM (
        SELECT *, premium * written_share(make_date(year($month) - 1, 12, 31), $month, known, voided, taken_back) AS to_date,
            -- For the catastrophe reserves that grow monthly: the share earned in the month, and that of a later
            -- policy year which began in it.
            CASE WHEN at_risk_premium(line) OR line IN ('agricultural', 'crops', 'livestock', 'mortgage') THEN
                written_share($before, $month, known, voided, taken_back) - unearned_after + CASE
                    WHEN known > $before OR ended <= $before THEN 0
                    ELSE unearned_on($before, start, "end", curve, delta, periods, delay_days, beta, lowest)
                END
            END AS in_month,
            CASE WHEN line = 'mortgage' AND multi_year AND reserved AND start <= $before
                AND whole_years(since, $month) > whole_years(since, $before)
                THEN yearly_share * least(years_between(since, "end") - whole_years(since, $month), 1)
            END AS begun
        FROM standing_policies($month, $tau, $extension)
        -- A row written and ended over a year ago adds nothing, and a long listing is mostly those.
        WHERE open_ended OR greatest("end", issued, start) > last_day($month - INTERVAL 1 YEAR)
    ) AS p
    GROUP BY company, line, currency
), listed AS (
    SELECT company, line, currency, concat_ws(' to ', min(file), nullif(max(file), min(file))) AS files
    FROM policies GROUP BY company, line, currency
)
SELECT company, line, currency, files, retained_years, sum_insured, retained_sum_insured, insured IS TRUE AS insured,
    coalesce(COLUMNS(
        totals.* EXCLUDE (company, line, currency, retained_years, sum_insured, retained_sum_insured, insured)
    ), 0)
FROM listed LEFT JOIN totals USING (company, line, currency)
ORDER BY company, line, currency
