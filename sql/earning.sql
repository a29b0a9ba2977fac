-- How policies and bonds are earned, defined once for every query that values them. Times are in days:
-- `gone` since the start, out of `term`.

-- The unearned fraction (FND) of each curve of Elías Sánchez (2022), inside the term.
CREATE OR REPLACE TEMP MACRO review_index(gone, term, periods) AS (gone * periods) // term;
CREATE OR REPLACE TEMP MACRO review_left(gone, term, periods) AS 1 - (gone * periods) % term / term;
CREATE OR REPLACE TEMP MACRO unearned_fraction(curve, gone, term, delta, periods, delay, beta) AS CASE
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
CREATE OR REPLACE TEMP MACRO reviewed_area(rest, later, term, periods, exponent) AS
    term / periods / periods
    * (rest * later + (pow(rest, exponent + 1) + later) / (exponent + 1) + later * (later - 1) / 2);

-- The area under the remaining curve over its present `height`, from a day inside the term.
CREATE OR REPLACE TEMP MACRO days_ahead(curve, gone, term, height, delta, periods, delay, beta) AS CASE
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
CREATE OR REPLACE TEMP MACRO whole_years(since, until) AS greatest(date_sub('year', since, until), 0);
CREATE OR REPLACE TEMP MACRO odd_years(since, until) AS
    greatest(until - (since + to_years(whole_years(since, until)::INTEGER))::DATE, 0) / 365;
CREATE OR REPLACE TEMP MACRO years_between(since, until) AS whole_years(since, until) + odd_years(since, until);
CREATE OR REPLACE TEMP MACRO rest_of_year(since, until, day) AS
    greatest(least(years_between(since, until) - whole_years(since, day), 1) - odd_years(since, day), 0);
CREATE OR REPLACE TEMP MACRO later_years(since, until, day) AS
    greatest(years_between(since, until) - whole_years(since, day) - 1, 0);

-- 1 a year in advance for `years`; a last part-year pays its part.
CREATE OR REPLACE TEMP MACRO annuity_due(rate, years) AS CASE
    WHEN rate < 1e-9 THEN years
    ELSE (1 - pow(1 + rate, -floor(years))) * (1 + rate) / rate + pow(1 + rate, -floor(years)) * (years - floor(years))
END;

-- The share of the whole premium that is unearned on `day`, had the policy not been cancelled or released.
CREATE OR REPLACE TEMP MACRO unearned_on(day, since, until, curve, delta, periods, delay, beta, lowest) AS
    greatest(unearned_fraction(curve, day - since, until - since, delta, periods, delay, beta), lowest);

-- Premium earned after `opening` and up to `closing`: what was written, plus the fall in what is unearned.
-- A cancellation takes back the premium that was then unearned, and a release earns it.
CREATE OR REPLACE TEMP MACRO policy_flows(opening, closing, usual_tau) AS TABLE
SELECT *, written + premium * (unearned_before - unearned_after) AS earned
FROM (
    SELECT *,
        premium * (
            (known > opening AND known <= closing)::INTEGER - CASE
                WHEN cancelled = ended AND voided > opening AND voided <= closing
                THEN unearned_on(cancelled, start, "end", curve, delta, periods, delay_days, beta, lowest)
                ELSE 0
            END
        ) AS written,
        CASE WHEN known > opening OR ended <= opening THEN 0
            ELSE unearned_on(opening, start, "end", curve, delta, periods, delay_days, beta, lowest)
        END AS unearned_before,
        CASE WHEN known > closing OR ended <= closing THEN 0
            ELSE unearned_on(closing, start, "end", curve, delta, periods, delay_days, beta, lowest)
        END AS unearned_after
    FROM (
        SELECT *, coalesce(issued, start) AS known, least(cancelled, released) AS ended,
            CASE WHEN cancelled IS NOT NULL THEN greatest(cancelled, coalesce(issued, start)) END AS voided,
            CASE WHEN open_ended THEN coalesce(tau, usual_tau) ELSE 0 END AS lowest
        FROM policies
    )
);

-- Each policy on `day`. `fraction` of its premium is unearned, and `accumulated` is held whole.
CREATE OR REPLACE TEMP MACRO valued_policies(day, usual_tau, usual_extension) AS TABLE
SELECT *,
    CASE
        WHEN NOT in_force THEN 0
        WHEN plan = 'multi_year' AND "end" > start
            THEN rest_of_year(start, "end", day) / annuity_due(technical_rate, years_between(start, "end"))
        ELSE unearned_after
    END AS fraction,
    CASE
        WHEN plan IS NULL OR NOT in_force THEN NULL
        WHEN plan = 'endowment' THEN risk_premium * pow(1 + technical_rate, greatest(day - start, 0) / 365)
        WHEN plan = 'multi_year' AND "end" > start THEN
            premium / annuity_due(technical_rate, years_between(start, "end")) * (1 - coalesce(acquisition, 0))
            * annuity_due(technical_rate, later_years(start, "end", day))
            * pow(1 + technical_rate, odd_years(start, day) - 1)
    END AS accumulated,
    CASE
        WHEN line <> 'caucion' OR NOT in_force THEN NULL
        WHEN plan = 'multi_year' THEN greatest(start - day, 0) / 365 + rest_of_year(start, "end", day) / 2
        ELSE (
            greatest(start - day, 0) + days_ahead(
                curve, greatest(day - start, 0), "end" - start,
                unearned_fraction(curve, day - start, "end" - start, delta, periods, delay_days, beta),
                delta, periods, delay_days, beta
            ) + CASE WHEN lowest > 0 THEN lowest / unearned_after * coalesce(extension_days, usual_extension) ELSE 0 END
        ) / 365
    END AS duration
FROM (
    SELECT *, ended IS NULL AND (open_ended OR "end" > day) AS in_force
    FROM policy_flows(last_day(day - INTERVAL 1 YEAR), day, usual_tau)
);

-- Each bond on `day` (CUSF 5.15). Only fidelity and drivers' bonds are earned over their term.
CREATE OR REPLACE TEMP MACRO valued_bonds(day, growth, unknown_years) AS TABLE
SELECT *,
    CASE
        WHEN NOT in_force THEN 0.0::DOUBLE
        WHEN NOT earned_over_term OR "end" IS NULL THEN 1
        WHEN "end" <= start + INTERVAL 1 YEAR THEN unearned_fraction('linear', day - start, "end" - start, 1, 1, 0, 0)
        ELSE later_years(start, "end", day) * pow(1 + growth, years_between(start, day))
            + rest_of_year(start, "end", day) * pow(1 + growth, whole_years(start, day))
    END AS fraction,
    CASE WHEN in_force AND assumed = 'at_premium' THEN premium END AS accumulated
FROM (
    SELECT *, cancelled IS NULL AND released IS NULL AND (earned_over_term AND "end" <= day) IS NOT TRUE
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
        line IN ('bonds_fidelity', 'bonds_drivers') AND (assumed IN ('foreign', 'non_proportional')) IS NOT TRUE
            AS earned_over_term
        FROM bonds
    )
);
