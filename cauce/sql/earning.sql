-- How policies and bonds are earned, defined once for every query that values them. Times are in days:
-- `gone` since the start, out of `term`.

-- The unearned fraction (FND) of each curve of Elías Sánchez (2022), inside the term.
CREATE OR REPLACE MACRO review_index(gone, term, periods) AS (gone * periods) // term;
CREATE OR REPLACE MACRO review_left(gone, term, periods) AS 1 - (gone * periods) % term / term;
CREATE OR REPLACE MACRO unearned_fraction(curve, gone, term, delta, periods, delay, beta) AS CASE
    WHEN gone >= term THEN 0.0::DOUBLE
    WHEN gone <= 0 THEN 1
    WHEN curve = 'linear' THEN (term - gone) / term
    WHEN curve = 'power' THEN pow((term - gone) / term, delta)
    WHEN curve = 'inverse' THEN pow((term - gone) / term, 1 / delta)
    WHEN curve = 'reviewed' THEN
        (periods - 1 - review_index(gone, term, periods) + pow(review_left(gone, term, periods), periods * delta))
        / periods
    WHEN gone <= delay THEN 1
    ELSE coalesce(beta, 0) + (1 - coalesce(beta, 0)) * (term - gone) / (term - delay)
END;

-- The area under what remains of a reviewed curve, with `later` whole periods after this one.
CREATE OR REPLACE MACRO reviewed_area(rest, later, term, periods, exponent) AS
    term / periods / periods
    * (rest * later + (pow(rest, exponent + 1) + later) / (exponent + 1) + later * (later - 1) / 2);

-- The area under the remaining curve over its present `height`, from a day inside the term.
CREATE OR REPLACE MACRO days_ahead(curve, gone, term, height, delta, periods, delay, beta) AS CASE
    WHEN gone >= term THEN 0.0::DOUBLE
    WHEN curve = 'linear' THEN (term - gone) / 2
    WHEN curve = 'power' THEN (term - gone) / (1 + delta)
    WHEN curve = 'inverse' THEN (term - gone) / (1 + 1 / delta)
    WHEN curve = 'reviewed' AND review_index(gone, term, periods) = periods - 1
        THEN (term - gone) / (1 + periods * delta)
    WHEN curve = 'reviewed' THEN reviewed_area(
        review_left(gone, term, periods), periods - 1 - review_index(gone, term, periods),
        term, periods, periods * delta
    ) / height
    WHEN gone <= delay THEN least(delay, term) - gone + greatest(term - delay, 0) * (1 + coalesce(beta, 0)) / 2
    ELSE (term - gone) * (1 + coalesce(beta, 0) / height) / 2
END;

-- Whole years run from anniversary to anniversary, so that a leap day moves no policy year.
CREATE OR REPLACE MACRO whole_years(since, until) AS greatest(date_sub('year', since, until), 0);
CREATE OR REPLACE MACRO odd_years(since, until) AS
    greatest(until - (since + to_years(whole_years(since, until)::INTEGER))::DATE, 0) / 365;
CREATE OR REPLACE MACRO years_between(since, until) AS whole_years(since, until) + odd_years(since, until);
CREATE OR REPLACE MACRO rest_of_year(since, until, day) AS
    greatest(least(years_between(since, until) - whole_years(since, day), 1) - odd_years(since, day), 0);
CREATE OR REPLACE MACRO later_years(since, until, day) AS
    greatest(years_between(since, until) - whole_years(since, day) - 1, 0);

-- 1 a year in advance for `years`; a last part-year pays its part.
CREATE OR REPLACE MACRO annuity_due(rate, years) AS CASE
    WHEN rate < 1e-9 THEN years
    ELSE (1 - pow(1 + rate, -floor(years))) * (1 + rate) / rate + pow(1 + rate, -floor(years)) * (years - floor(years))
END;

-- The share of the whole premium that is unearned on `day`, had the policy not been cancelled or released.
CREATE OR REPLACE MACRO unearned_on(day, since, until, curve, delta, periods, delay, beta, lowest) AS
    greatest(unearned_fraction(curve, day - since, until - since, delta, periods, delay, beta), lowest);

-- Premium earned after one day and up to another is what was written, plus the fall in what is unearned.
-- A cancellation takes back the premium that was then unearned, and a release earns it.

-- A cancellation or a release on a policy's or bond's first row, or on the row that cancels it, ends the rest too.
CREATE OR REPLACE MACRO speaks_for_all(movement, endorsement, amount) AS coalesce(
    movement IN ('issue', 'renewal', 'cancellation'), amount >= 0 AND coalesce(ltrim(endorsement, '0'), '') = ''
);

-- The policies, each row with the day on which its item and cover ended. Where a negative row already gives the
-- premium back, the date only ends the cover, as a release does, and takes nothing back again.
CREATE OR REPLACE MACRO policy_rows() AS TABLE
WITH parts AS (
    SELECT company, line, policy, item, cover, "end",
        bool_or(premium > 0) AS charged,
        min(cancelled) FILTER (speaks_for_all(movement, endorsement, premium)) AS cancelled,
        min(released) FILTER (speaks_for_all(movement, endorsement, premium)) AS released,
        max(if(movement = 'cancellation', DATE '9999-12-31', greatest(issued, start))) FILTER (premium < 0) AS refunded,
        bool_or(premium < 0 AND coalesce(movement, 'cancellation') = 'cancellation') AS reversed,
        max(greatest(issued, start)) FILTER (movement = 'reinstatement') AS reinstated
    FROM policies SEMI JOIN (
        FROM policies WHERE cancelled IS NOT NULL OR released IS NOT NULL OR status = 'cancelled'
    ) USING (company, line, policy)
    GROUP BY company, line, policy, item, cover, "end"
), endings AS (
    -- A row that names no part that was charged is about the whole policy.
    SELECT company, line, policy, item, cover, "end",
        CASE WHEN charged THEN cancelled
            WHEN bool_and(cancelled IS NOT NULL OR NOT charged) OVER whole THEN max(if(charged, cancelled, NULL)) OVER whole
        END AS cancelled_on,
        CASE WHEN charged THEN released
            WHEN bool_and(released IS NOT NULL OR NOT charged) OVER whole THEN max(if(charged, released, NULL)) OVER whole
        END AS released_on,
        greatest(refunded, max(if(charged, NULL, refunded)) OVER whole) >= cancelled_on AS given_back,
        bool_or(reversed) OVER whole AS reversed,
        reinstated >= cancelled_on AS revived
    FROM parts
    WINDOW whole AS (PARTITION BY company, line, policy, "end")
)
SELECT * EXCLUDE (cancelled_on, cancellation, given_back, reversed, released_on) REPLACE (
    CASE WHEN given_back IS NOT TRUE THEN cancellation END AS cancelled,
    least(released_on, if(premium >= 0, released, NULL), if(given_back, cancellation, NULL)) AS released
),
    -- Said to be cancelled, with neither a date nor a row to say when. `listed_unmatched.sql` reports it.
    coalesce(status = 'cancelled' AND cancellation IS NULL AND cancelled_on IS NULL AND NOT reversed, false) AS undated,
    coalesce(given_back AND cancellation IS NOT NULL, false) AS given_back
FROM (
    SELECT p.*, cancelled_on, released_on, given_back, reversed,
        CASE WHEN revived AND (given_back OR movement = 'reinstatement') THEN NULL
            ELSE least(cancelled_on, if(premium >= 0, p.cancelled, NULL))
        END AS cancellation
    FROM policies AS p LEFT JOIN endings AS e
        ON p.company = e.company AND p.line = e.line AND p.policy = e.policy AND p."end" = e."end"
        AND p.item IS NOT DISTINCT FROM e.item AND p.cover IS NOT DISTINCT FROM e.cover
);

-- The share of a row's premium that is written after `opening` and up to `closing`, less what is taken back.
CREATE OR REPLACE MACRO written_share(opening, closing, known, voided, taken_back) AS
    (known > opening AND known <= closing)::INTEGER - if(voided > opening AND voided <= closing, taken_back, 0);

-- Each row with its flows.
CREATE OR REPLACE MACRO policy_flows(opening, closing, usual_tau) AS TABLE
SELECT *, written + premium * (unearned_before - unearned_after) AS earned
FROM (
    SELECT *,
        premium * written_share(opening, closing, known, voided, taken_back) AS written,
        CASE WHEN known > opening OR ended <= opening THEN 0
            ELSE unearned_on(opening, start, "end", curve, delta, periods, delay_days, beta, lowest)
        END AS unearned_before,
        CASE WHEN known > closing OR ended <= closing THEN 0
            ELSE unearned_on(closing, start, "end", curve, delta, periods, delay_days, beta, lowest)
        END AS unearned_after
    FROM (
        SELECT *, coalesce(issued, start) AS known, least(cancelled, released) AS ended,
            CASE WHEN cancelled IS NOT NULL THEN greatest(cancelled, coalesce(issued, start)) END AS voided,
            CASE WHEN open_ended THEN coalesce(tau, usual_tau) ELSE 0 END AS lowest,
            CASE WHEN cancelled = ended
                THEN unearned_on(cancelled, start, "end", curve, delta, periods, delay_days, beta, lowest) ELSE 0
            END AS taken_back
        FROM policy_rows()
    )
);

-- Each row on `day`, `in_force` while its own term runs, with the share of its premium that is `unexpired`.
CREATE OR REPLACE MACRO policies_on(day, usual_tau) AS TABLE
SELECT *, ended IS NULL AND NOT undated AND (open_ended OR "end" > day) AS in_force,
    if(in_force, unearned_after, 0) AS unexpired
FROM policy_flows(last_day(day - INTERVAL 1 YEAR), day, usual_tau);

-- Reserves follow the CUSF's present text from January 2016.
CREATE OR REPLACE MACRO under_law(day) AS day >= DATE '2016-01-01';

-- The lines whose reserve is their risk premium (CUSF 5.1.5, 5.1.6).
CREATE OR REPLACE MACRO at_risk_premium(line) AS line IN ('earthquake', 'hurricane', 'catastrophic');

-- CUSF 5.1.3 II. A year and a day is a year whose last day was counted. Days settle nearly all, and are cheap.
CREATE OR REPLACE MACRO is_multi_year(day, line, plan, curve, open_ended, since, until) AS CASE
    WHEN plan IS NOT NULL THEN plan = 'multi_year' AND until > since
    WHEN until - since <= 366 THEN false
    ELSE under_law(day) AND line <> 'caucion' AND curve = 'linear' AND NOT open_ended
        AND until > since + INTERVAL 1 YEAR + INTERVAL 1 DAY
END;

CREATE OR REPLACE MACRO running_policies(day) AS TABLE
FROM policies WHERE "end" > last_day(day - INTERVAL 1 MONTH);

-- What the rows of one term share, where the usual formula may not serve: an endorsement follows its policy's
-- calendar and plan, and a negative row takes back at the policy's rates. `offset_whole` if nothing is left.
CREATE OR REPLACE MACRO shared_terms(day) AS TABLE
SELECT company, line, policy, "end",
    min(start) FILTER (premium > 0) AS term_start,
    bool_or(is_multi_year(day, line, plan, curve, open_ended, start, "end")) FILTER (premium > 0) AS term_multi_year,
    max(technical_rate) FILTER (premium > 0) AS term_rate,
    exact_sum(greatest(premium, 0) * coalesce(acquisition, 0)) / exact_sum(greatest(premium, 0)) AS term_acquisition,
    exact_sum(if(premium > 0, risk_premium, NULL)) / exact_sum(greatest(premium, 0)) AS term_risk,
    (max(start) <= day OR max(start) <= term_start)
        AND abs(exact_sum(daily)) <= 0.005 * exact_sum(abs(daily)) AS offset_whole
FROM (SELECT *, premium / greatest("end" - start, 1) AS daily FROM running_policies(day)) SEMI JOIN (
    FROM running_policies(day)
    WHERE under_law(day) AND (start > day OR "end" - start > 366 OR plan = 'multi_year' OR risk_premium IS NOT NULL)
) USING (company, line, policy, "end")
GROUP BY company, line, policy, "end"
HAVING count(*) > 1 AND max(premium) > 0;

-- Each row with the terms that value it. It is `in_advance` until its policy's cover starts (CUSF 5.1.2, 5.1.7).
-- `whole` is a multi-year row's premium, had it run for its policy's whole term; `risk` is its yearly risk premium.
CREATE OR REPLACE MACRO termed_policies(day, usual_tau) AS TABLE
SELECT *,
    CASE WHEN multi_year THEN premium * stretch ELSE premium END AS whole,
    CASE WHEN multi_year THEN stretch / annuity_due(interest, years_between(since, "end")) END AS yearly_share,
    CASE WHEN NOT (under_law(day) AND at_risk_premium(line)) THEN NULL
        WHEN premium < 0 THEN coalesce(-abs(risk_premium), whole * term_risk) ELSE risk_premium
    END AS risk
FROM (
    SELECT *, least(term_start, start) AS since,
        under_law(day) AND coalesce(term_start > day, start > day AND premium >= 0) AS in_advance,
        CASE WHEN plan IS NULL AND term_start IS NOT NULL THEN term_multi_year AND curve = 'linear' AND "end" > start
            ELSE is_multi_year(day, line, plan, curve, open_ended, start, "end")
        END AS multi_year,
        ("end" - since) / ("end" - start) AS stretch,
        coalesce(technical_rate, term_rate, 0) AS interest,
        1 - coalesce(acquisition, if(premium < 0, term_acquisition, NULL), 0) AS net_share,
        in_force AND offset_whole IS NOT TRUE AS reserved
    FROM policies_on(day, usual_tau) LEFT JOIN shared_terms(day) USING (company, line, policy, "end")
);

-- Each row's reserve. `fraction` of its premium takes the line's rates, and `accumulated` is held whole.
CREATE OR REPLACE MACRO valued_policies(day, usual_tau, usual_extension) AS TABLE
SELECT *,
    CASE WHEN NOT reserved OR in_advance THEN 0
        WHEN NOT multi_year THEN unearned_after
        WHEN whole_years(since, start) > whole_years(since, day) THEN 0
        ELSE rest_of_year(since, "end", greatest(day, start))
    END AS year_left,
    year_left * coalesce(yearly_share, 1) AS fraction,
    CASE
        WHEN NOT reserved THEN NULL
        WHEN in_advance THEN premium * net_share
        WHEN plan = 'endowment'
            THEN if(premium < 0, -abs(risk_premium), risk_premium) * pow(1 + interest, greatest(day - start, 0) / 365)
        WHEN NOT multi_year THEN NULL
        WHEN whole_years(since, start) > whole_years(since, day) THEN premium * net_share
        ELSE premium * yearly_share * net_share * annuity_due(interest, later_years(since, "end", day))
            * pow(1 + interest, odd_years(since, day) - 1)
    END AS accumulated,
    CASE
        WHEN line <> 'caucion' OR NOT in_force THEN NULL
        WHEN multi_year THEN greatest(start - day, 0) / 365 + rest_of_year(since, "end", day) / 2
        ELSE (
            greatest(start - day, 0) + days_ahead(
                curve, greatest(day - start, 0), "end" - start,
                unearned_fraction(curve, day - start, "end" - start, delta, periods, delay_days, beta),
                delta, periods, delay_days, beta
            ) + CASE WHEN lowest > 0 THEN lowest / unearned_after * coalesce(extension_days, usual_extension) ELSE 0 END
        ) / 365
    END AS duration
FROM termed_policies(day, usual_tau);

-- The same rows, `standing` if their policy is in force too: not cancelled by negative rows, which offset its
-- unearned premium but for rounding, or which cancel each of its covers.
CREATE OR REPLACE MACRO standing_policies(day, usual_tau, usual_extension) AS TABLE
SELECT *, in_force AND void IS NULL AS standing
FROM valued_policies(day, usual_tau, usual_extension) LEFT JOIN (
    SELECT company, line, policy, true AS void
    FROM policies_on(day, usual_tau)
    SEMI JOIN (FROM policies WHERE premium < 0 AND (open_ended OR "end" > day)) USING (company, line, policy)
    WHERE in_force
    GROUP BY company, line, policy
    HAVING exact_sum(premium * unexpired - 0.005 * abs(premium * unexpired)) <= 0
        OR sum((movement = 'cancellation' AND start <= day AND premium < 0)::INTEGER - (movement = 'reinstatement')::INTEGER)
            >= nullif(sum((movement IN ('issue', 'renewal') AND premium > 0)::INTEGER), 0)
) USING (company, line, policy);

-- The bonds, each row with the day on which the whole bond ended. A bond whose rows add up to nothing has ended too.
CREATE OR REPLACE MACRO bond_rows() AS TABLE
SELECT * EXCLUDE (cancelled_on, released_on, reversed) REPLACE (
    least(cancelled_on, if(bonded_amount >= 0, cancelled, NULL)) AS cancelled,
    least(released_on, if(bonded_amount >= 0, released, NULL)) AS released,
    -- A change in the amount is not prorated as a premium is, so it is earned over the bond's own term.
    if(speaks_for_all(movement, endorsement, bonded_amount) AND bonded_amount >= 0, start,
        min(start) OVER (PARTITION BY company, line, policy, "end")) AS start,
    coalesce(issued, start) AS issued
), greatest(issued, start) AS covered, coalesce(reversed OR status = 'cancelled', false) AS undated
FROM bonds LEFT JOIN (
    SELECT company, line, policy,
        min(cancelled) FILTER (speaks_for_all(movement, endorsement, bonded_amount)) AS cancelled_at,
        min(released) FILTER (speaks_for_all(movement, endorsement, bonded_amount)) AS released_at,
        max(start) FILTER (movement IN ('issue', 'renewal', 'reinstatement')) AS begun,
        -- One that was taken up again after that day goes on.
        if(begun > cancelled_at AND min(start) < begun, NULL, cancelled_at) AS cancelled_on,
        if(begun > released_at AND min(start) < begun, NULL, released_at) AS released_on,
        abs(exact_sum(bonded_amount)) < 0.005 AND min(bonded_amount) < 0 AS reversed
    FROM bonds GROUP BY company, line, policy HAVING count(*) > 1
) USING (company, line, policy);

-- Each row of a bond on `day` (CUSF 5.15). Only fidelity and drivers' bonds are earned over their term. Foreign and
-- non-proportional business holds its premium and that premium's `loading`, and takes no rate (CUSF 5.15.2 IX).
CREATE OR REPLACE MACRO valued_bonds(day, growth, unknown_years) AS TABLE
SELECT *,
    CASE
        WHEN NOT in_force OR (assumed = 'at_premium' AND under_law(day)) THEN 0.0::DOUBLE
        WHEN NOT earned_over_term OR "end" IS NULL THEN 1
        WHEN "end" <= start + INTERVAL 1 YEAR THEN unearned_fraction('linear', day - start, "end" - start, 1, 1, 0, 0)
        ELSE later_years(start, "end", day) * pow(1 + growth, years_between(start, day))
            + rest_of_year(start, "end", day) * pow(1 + growth, whole_years(start, day))
    END AS fraction,
    CASE WHEN in_force AND assumed = 'at_premium' THEN premium END AS accumulated,
    CASE WHEN under_law(day) THEN accumulated * expense_loading END AS loading
FROM (
    SELECT *, cancelled IS NULL AND released IS NULL AND NOT undated
        AND (earned_over_term AND "end" <= day) IS NOT TRUE
        AND (status_unknown AND assumed = 'at_premium' AND whole_years(start, day) >= unknown_years) IS NOT TRUE
        AS in_force
    FROM (
        SELECT * REPLACE (
            CASE
                WHEN assumed IN ('foreign', 'non_proportional') THEN 'at_premium'
                WHEN assumed IS NULL AND (cedant IS NOT NULL OR cedant_factor IS NOT NULL) THEN 'proportional'
                ELSE coalesce(assumed, 'direct')
            END AS assumed
        ),
        is_term_bond(line) AND (assumed IN ('foreign', 'non_proportional')) IS NOT TRUE
            AS earned_over_term
        FROM bond_rows()
    )
);

-- A row for each bond, with its net amount in force. Its collateral and claims may be repeated on every row.
CREATE OR REPLACE MACRO whole_bonds(day, growth, unknown_years) AS TABLE
SELECT * EXCLUDE (net, kept, mean_retention), greatest(net, 0) AS bonded_amount,
    if(net > 0 AND lowest < highest, least(greatest(kept / net, 0), 1), mean_retention) AS retention
FROM (
    SELECT company, line, policy, currency, bool_or(in_force) AS in_force,
        exact_sum(bonded_amount * in_force::INTEGER) AS net,
        exact_sum(bonded_amount * in_force::INTEGER * retention) AS kept,
        min(retention) AS lowest, max(retention) AS highest, (lowest + highest) / 2 AS mean_retention,
        max(principal) AS principal, max(claimed) AS claimed, max(collateral) AS collateral,
        arg_max(collateral_type, (coalesce(collateral, 0), collateral_type)) AS collateral_type,
        max(analysis_due) AS analysis_due, bool_or(unsupported) AS unsupported,
        bool_or(collateral_required) AS collateral_required, max(assumed) AS assumed
    FROM valued_bonds(day, growth, unknown_years)
    GROUP BY company, line, policy, currency
);
