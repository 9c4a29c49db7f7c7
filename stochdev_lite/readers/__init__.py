"""Your own files in, checked tables out.

Every reader takes a CSV, TSV or xlsx file, a gzipped text file, or a DataFrame. What it sets
aside or has to assume, it reports by a warning. What it cannot settle, it refuses with an
`InputError` that names the file's row, or the argument that would settle it.
"""

from ._claims import read_claims
from ._elt import read_elt
from ._oep import read_oep
from ._triangle import read_triangle
from ._yelt import read_yelt

__all__ = ["read_claims", "read_elt", "read_oep", "read_triangle", "read_yelt"]
