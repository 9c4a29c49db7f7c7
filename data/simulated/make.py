"""Write the simulated loss run and its outcomes. Run it from this folder."""

import numpy as np
import pandas as pd

YEARS, LAST_EVALUATION, CLAIMS_A_YEAR = range(2017, 2025), 2024, 500
TREND, POLICY_LIMIT = 0.05, 500_000
# By age: the share reported, and the mean and deviation of the log of the next year's factor.
AGES, REPORTED = (12, 24, 36, 48), (0.85, 0.96, 1.0, 1.0)
LOG_MEANS, LOG_DEVIATIONS = (0.15, 0.06, 0.03), (0.6, 0.4, 0.25)

rng = np.random.default_rng(2017)
rows = []
for year in YEARS:
    count = rng.poisson(CLAIMS_A_YEAR)
    median = 20_000 * (1 + TREND) ** (year - YEARS[0])
    path = [np.minimum(rng.lognormal(np.log(median), 1.1, count), POLICY_LIMIT)]
    for mean, deviation in zip(LOG_MEANS, LOG_DEVIATIONS, strict=True):
        path.append(np.minimum(path[-1] * rng.lognormal(mean, deviation, count), POLICY_LIMIT))
    ids, lateness = 1_000 * (year % 100) + np.arange(1, count + 1), rng.random(count)
    for age, reported, amounts in zip(AGES, REPORTED, path, strict=True):
        known = pd.DataFrame(
            {
                "claim": ids,
                "accident_year": year,
                "evaluation": f"{year + age // 12 - 1}-12-31",
                "incurred": amounts.round().astype(int),
            }
        )
        rows.append(known[lateness < reported])

everything = pd.concat(rows).sort_values(["claim", "evaluation"])
so_far = everything["evaluation"] <= f"{LAST_EVALUATION}-12-31"
everything[so_far].to_csv("loss_run.csv", index=False, lineterminator="\n")
outcomes = everything[~so_far].drop_duplicates("claim", keep="last")
outcomes.to_csv("outcomes.csv", index=False, lineterminator="\n")
