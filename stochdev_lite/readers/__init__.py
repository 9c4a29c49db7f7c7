"""Your own files in, checked tables out.

Every reader takes text, a workbook, Parquet or a DataFrame. What it sets aside or has to assume,
it reports by a warning. What it cannot settle, it refuses with an `InputError` that names the
file's row, or the argument that would settle it.
"""

# Three stages, each of which imports only those before it: _cells, _table, _meaning.
from ._meaning.claims import read_claims
from ._meaning.elt import read_elt
from ._meaning.oep import read_oep
from ._meaning.triangle import read_triangle
from ._meaning.yelt import read_yelt

__all__ = ["read_claims", "read_elt", "read_oep", "read_triangle", "read_yelt"]
