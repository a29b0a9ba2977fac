"""A company small enough to value by hand: one motor policy of 3,650 for 365 days, at a loss index of 60%."""

POLICIES = """\
company,line,policy,start,end,premium
acme,motor,A1,2018-10-01,2019-10-01,3650
"""
FACTORS = """\
line,mean,p995,admin_expense
motor,0.6,0.9,0
"""
UNEARNED = 3650 * 274 / 365  # at 2018-12-31
BEST_ESTIMATE = 0.6 * UNEARNED
RRC = "SELECT best_estimate FROM reserves WHERE company = 'acme' AND reserve = 'rrc' AND month = '2018-12-31'"


def fill(folder, policies=POLICIES):
    folder.put("policies", policies)
    folder.put("market_factors", FACTORS)
    return folder


def doubled(folder):
    folder.put("policies", POLICIES.replace("3650", "7300"))
    return folder
