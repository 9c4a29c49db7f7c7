import numpy as np
import pandas as pd
import pytest

from stochdev_lite.ledger import inputs


@pytest.fixture
def paid():
    return inputs("kreps", "appendix_b_paid").drop("Prior")


@pytest.fixture
def small():
    rows = [[100, 150, 165, 170], [110, 176, 190, 0], [120, 174, 0, 0], [130, 0, 0, 0]]
    return pd.DataFrame(rows, range(2021, 2025), [12, 24, 36, 48]).replace(0, np.nan).astype(float)
