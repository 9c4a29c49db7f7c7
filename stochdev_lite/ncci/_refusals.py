"""Everything that is wrong with a call, in one error."""

from collections.abc import Iterator
from contextlib import contextmanager

from .._validate import InputError


class Refusals(list[str]):
    """The faults found so far. Mending a file one refusal at a time would take a run for each."""

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep a refusal from inside the block, and go on after it."""
        try:
            yield
        except InputError as error:
            self.append(str(error))

    def raise_any(self) -> None:
        if len(self) == 1:
            raise InputError(self[0])
        if self:
            raise InputError("\n- ".join([f"{len(self):,} things must be mended:", *self]))
