"""Write raa.csv and taylor_ashe.csv beside this file. Needs chainladder 0.10.1."""

from pathlib import Path

import chainladder as cl
import pandas as pd

for name, sample, first in (("raa", "raa", 1981), ("taylor_ashe", "genins", 1)):
    years = pd.Index(range(first, first + 10), name="year")
    frame = pd.DataFrame(cl.load_sample(sample).values[0, 0], years, range(1, 11))
    frame.astype("Int64").to_csv(Path(__file__).with_name(f"{name}.csv"), lineterminator="\n")
