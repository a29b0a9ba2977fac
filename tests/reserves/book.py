"""A small company whose every reserve can be worked out by hand."""

FACTORS = """
    line,mean,p995,admin_expense,sonr_mean,sonr_p995
    motor,0.6,1.0,0.1,0.2,0.5
    caucion,0.5,1.5,0.05,,
    life_individual,0.3,0.5,0.02,,
    bonds_fidelity,0.01,0.03,0.002,,
    bonds_administrative,0.004,0.02,0.001,,
"""
POLICIES = """
    company,line,policy,start,end,premium,retention,currency,issued,cancelled,released,open_ended,principal,sum_insured
    a,motor,half,2018-07-02,2019-07-01,1000,0.8,,,,,,,
    a,motor,dollars,2018-07-02,2019-07-01,100,1,USD,,,,,,
    a,motor,advance,2019-02-01,2020-02-01,300,1,,2018-12-15,,,,,
    a,motor,future,2019-02-01,2020-02-01,7000,1,,,,,,,
    a,motor,expired,2017-12-31,2018-12-31,900,1,,,,,,,
    a,motor,cancelled,2018-07-02,2019-07-01,728,1,,,2018-10-01,,,,
    a,motor,cancelled_later,2018-07-02,2019-07-01,400,1,,,2019-01-15,,,,
    a,caucion,A,2018-08-26,2019-08-26,365,1,,,,,,x,1000
    a,caucion,B,2017-12-31,2020-12-30,1095,0.5,,,,,,x,4000
    a,caucion,C,2016-01-01,2018-01-01,2000,1,,,,,1,y,2500
    a,caucion,released,2016-01-01,2018-01-01,5000,1,,,,2018-06-01,1,y,90000
"""
BONDS = """
    company,line,policy,start,end,bonded_amount,retention,released,assumed,cedant_factor,premium,status_unknown
    a,bonds_fidelity,short,2018-07-02,2019-07-01,100000,1,,,,,
    a,bonds_fidelity,long,2017-10-19,2020-10-19,100000,0.5,,,,,
    a,bonds_fidelity,over,2017-01-01,2018-01-01,100000,1,,,,,
    a,bonds_administrative,past_its_end,2015-01-01,2016-01-01,200000,1,,,,,
    a,bonds_administrative,new,2018-12-05,,1000000,0.5,,,,,
    a,bonds_administrative,released,2015-01-01,,900000,1,2018-03-01,,,,
    a,bonds_administrative,taken,2018-01-01,,300000,1,,proportional,0.01,,
    a,bonds_administrative,foreign,2010-01-01,,400000,1,,foreign,,700,1
    a,bonds_administrative,forgotten,2008-12-31,,400000,1,,foreign,,700,1
"""
FINANCIALS = """
    company,month,item,amount,line
    a,2018-11,rcs,5000,
    a,2018-11,contingency_reserve,10000,
    a,2018-11,catastrophe_reserve,1000,caucion
    a,2018-12,retained_risk_premium,900,caucion
    a,2018-12,retained_claims,500,caucion
    a,2018-12,known_claims,250,motor
    a,2018-12,earned_premium,4000,motor
    a,2018-12,written_premium,5000,motor
    a,2018-12,retained_premium,4000,motor
    a,2017-12,earned_premium,2000,motor
"""
YEARBOOKS = """
    year,line,company,earned_premium
    2014,motor,a,1000
    2015,motor,a,1000
    2016,motor,a,1000
"""
SERIES = """
    series,date,value
    usd,2018-11-30,16
    usd,2018-12-31,20
    usd,2019-01-31,19
    cetes28,2018-12-27,0.08
    usd30,2018-12-27,0.024
"""
CURVES = """
    month,currency,term,rate
    2018-12,MXN,1,0.25
    2018-12,USD,1,0
"""
REINSURANCE = """
    company,reinsurer,ceded_premium,rating,default_probability
    a,one,300,BB,
    a,two,100,,0.004
"""
SETTINGS = """
    [reserves.patterns]
    motor = [60, 30, 10]
"""
MONTHLY_CETES = (1 + 0.08 * 28 / 360) ** (365 / 12 / 28) - 1
INPUTS = {
    "market_factors": FACTORS,
    "policies": POLICIES,
    "bonds": BONDS,
    "financials": FINANCIALS,
    "yearbooks": YEARBOOKS,
    "series": SERIES,
    "curves": CURVES,
    "reinsurance": REINSURANCE,
}


def fill(folder, settings="", **changes):
    for name, content in (INPUTS | changes).items():
        if content is not None:
            folder.put(name, content)
    folder.settings(SETTINGS + settings)
    return folder


def value(folder, *tables, month="2018-12"):
    """Several tables and the findings from one pass over the steps, publishing nothing."""
    from assets.step import graph, steps_to
    from cauce.catalog.tables.run import FINDINGS
    from cauce.core.months import parse_month
    from pipelines import runner

    with runner.trial(folder.home, parse_month(month)) as run:
        for step in steps_to(*(writer.name for table in tables for writer in graph().writers(table))):
            runner.execute(run, step)
        return [run.read(table) for table in (*tables, FINDINGS)]
