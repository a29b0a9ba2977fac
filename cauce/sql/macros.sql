-- A floating-point sum depends on the order of its terms, and so on the number of threads. This one adds
-- whole pesos and 2^-40ths of a peso as integers, and gives the same bits in any order.
CREATE OR REPLACE TEMP MACRO exact_sum(x) AS
    sum(trunc(x)::BIGINT)::DOUBLE + sum(((x - trunc(x)) * 1099511627776)::BIGINT)::DOUBLE / 1099511627776;

-- Fidelity bonds, with their subramos, and drivers' bonds are earned over their term (CUSF 5.15).
CREATE OR REPLACE TEMP MACRO is_term_bond(line) AS line LIKE 'bonds_fidelity%' OR line = 'bonds_drivers';
