-- A floating-point sum depends on the order of its terms, and so on the number of threads. This one adds
-- whole pesos and 2^-40ths of a peso as integers, and gives the same bits in any order.
CREATE OR REPLACE TEMP MACRO exact_sum(x) AS
    sum(trunc(x)::BIGINT)::DOUBLE + sum(((x - trunc(x)) * 1099511627776)::BIGINT)::DOUBLE / 1099511627776;
