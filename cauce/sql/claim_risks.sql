-- What the rows of each claim say of its risk, in the ledgers that are kept `by_claim`.
SELECT id, min(company) AS company, min(line) AS line, min(claim) AS claim, min(policy) AS policy,
    -- A system fills the column with one of these where there was no event.
    min(upper(trim(event))) FILTER (
        NOT regexp_full_match(trim(event), '(?i)[-0. ]*|n|no|n/?[ad]|no aplica|ningun[oa]|sin evento|none|false|falso')
    ) AS event,
    min(occurred) AS occurred, min(start) AS start,
    max(sum_insured) FILTER (sum_insured > 0) AS sum_insured, arg_max(currency, sum_insured) AS currency
FROM ledger_rows() WHERE by_claim
GROUP BY id;
