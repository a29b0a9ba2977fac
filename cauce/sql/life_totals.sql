-- Life policies added up. A shock to death rates counts only the policies that it costs.
SELECT
    company, line, currency, segment, term,
    count(*) AS policies,
    exact_sum(death) AS death,
    exact_sum(disability) AS disability,
    exact_sum(survival) AS survival,
    exact_sum(surrenders) AS surrenders,
    exact_sum(admin) AS admin,
    exact_sum(acquisition) AS acquisition,
    exact_sum(premiums) AS premiums,
    exact_sum(ceded) AS ceded,
    exact_sum(death_benefit) AS sum_assured,
    exact_sum(capital_at_risk) AS capital_at_risk,
    exact_sum(best_estimate) AS best_estimate,
    exact_sum(if(in_payment, best_estimate - ceded, 0)) AS annuities_in_payment,
    exact_sum(greatest(surrender_value - best_estimate, 0)) AS below_surrender_value,
    exact_sum(greatest(mortality_loss, 0)) AS mortality_loss,
    exact_sum(greatest(longevity_loss, 0)) AS longevity_loss,
    exact_sum(greatest(catastrophe_loss, 0)) AS catastrophe_loss,
    exact_sum(disability_loss) AS disability_loss,
    exact_sum(lapse_up_loss) AS lapse_up_loss,
    exact_sum(lapse_down_loss) AS lapse_down_loss,
    exact_sum(expense_loss) AS expense_loss,
    exact_sum(revision_loss) AS revision_loss,
    exact_sum(if(non_retail, 0, strain)) AS retail_strain,
    exact_sum(if(non_retail, strain, 0)) AS non_retail_strain
FROM life_policy_reserves
GROUP BY company, line, currency, segment, term
ORDER BY company, line, currency, segment, term
