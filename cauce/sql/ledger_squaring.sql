-- How the claims of each of the `books` square, as counts. Two cents are rounding.
WITH claim AS NOT MATERIALIZED (
    SELECT c.*, b.company_first, abs(reserve - paid) <= 2 AS squares,
        said_closed AND NOT closed AND reserve - paid - deductibles > 100 AS left_open,
        NOT opened AND coalesce(reported, occurred) < b.company_first AS older,
        reserve < -2 OR (NOT c.reserved AND paid > 0 AND b.reserved AND (claim IS NULL OR id IN (
            SELECT id FROM ledger_claims WHERE reserved AND reserve - paid > 2 AND NOT closed
        ))) AS unsquared
    FROM ledger_claims AS c JOIN books AS b USING (book)
)
SELECT book,
    count(*) FILTER (reserved AND paid > 0) AS paid,
    count(*) FILTER (reserved AND paid = 0) AS unpaid,
    count(*) FILTER (NOT reserved AND paid > 0) AS unreserved,
    count(*) FILTER (reserved AND paid > 2 AND squares) AS settled,
    count(*) FILTER (reserved AND paid > 2 AND abs(reserve) <= 2 AND lowered > 0) AS emptied,
    count(*) FILTER (paid > 2 AND NOT squares AND lowered > 0 AND (abs(reserve) <= 2 OR abs(lowered - paid) <= 2))
        AS released,
    count(*) FILTER (deductibles > 2 AND reserved AND abs(reserve - paid - deductibles) <= 2) AS withheld,
    count(*) FILTER (deductibles > 2 AND reserved AND squares) AS collected,
    count(*) FILTER (reserved AND reserve >= -2 AND paid - reserve > 100) AS overpaid,
    count(*) FILTER (unsquared AND older IS NOT TRUE) AS unsquared,
    count(*) FILTER (older AND (paid > 0 AND NOT reserved OR reserve - paid < -2)) AS older,
    count(*) FILTER (older AND reserved AND reserve - paid < -2 AND abs(reserve) > 2) AS older_adjusted,
    count(*) FILTER (balanced_twice) AS balanced_twice,
    count(*) FILTER (left_open) AS left_open,
    coalesce(min(claim) FILTER (left_open), '-') AS a_left_open,
    coalesce(min(claim) FILTER (reserved AND reserve >= -2 AND paid - reserve > 100), '-') AS an_overpaid,
    coalesce(min(claim) FILTER (unsquared AND older IS NOT TRUE), '-') AS an_unsquared,
    coalesce(min(claim) FILTER (NOT reserved AND paid > 0), '-') AS an_unreserved
FROM claim
GROUP BY book;
