"""The file in which a long count survives a kill: its finished terms, and the level that a census had reached."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sage_finlabel.errors import InvalidInputError, OutsideError
from sage_finlabel.kernel.backend import core
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.runtime.budget import current
from sage_finlabel.stored import check_version

_MAGIC, _VERSION = b"sage_finlabel checkpoint\n", 1
_BLOCK = 1 << 24


class Checkpoint:
    """A line that names the format, a line of JSON, the census's shards, and the SHA-256 of all that."""

    def __init__(self, path: str | os.PathLike[str], basis: Basis) -> None:
        self._path, self._basis = Path(path), basis
        self._header: dict[str, Any] = {"terms": [], "census": None}
        self._kernel = hashlib.sha256(Path(core.__file__).read_bytes()).hexdigest()  # another may pack states otherwise
        try:
            if self._path.exists():
                self._header = self._verified()
        except OSError as error:
            raise InvalidInputError(f"cannot read the checkpoint {path}: {error.strerror}") from None
        self.terms = [int(term, 16) for term in self._header["terms"]]

    def horizon(self) -> int | None:
        """Return the horizon of the census that can be taken up again."""
        saved = self._header["census"]
        return saved["horizon"] if saved and saved["kernel"] == self._kernel else None

    def restore(self, census: Any, horizon: int, image: Basis) -> None:
        """Put a new census where the saved one was, if they are for the same count."""
        if self.horizon() == horizon and (saved := self._header["census"])["image"] == image.to_json():
            with self._path.open("rb") as file:
                file.readline(), file.readline()
                for number in range(census.SHARDS):
                    census.restore(number, file.read(int.from_bytes(file.read(8), "little")))
            census.depth, census.width = saved["depth"], saved["width"]

    def save(self, terms: list[int], census: Any = None, horizon: int = 0, image: Basis | None = None) -> None:
        """Replace the file in one step, so that a kill leaves the old one or the new."""
        saved = None if image is None else {"image": image.to_json(), "kernel": self._kernel, "horizon": horizon}
        saved = saved and saved | {"depth": census.depth, "width": census.width}
        header = {"version": _VERSION, "basis": self._basis.to_json(), "terms": list(map(hex, terms)), "census": saved}
        draft, digest = self._path.with_name(f"{self._path.name}.partial"), hashlib.sha256()
        try:
            with draft.open("wb") as file:
                for part in _parts(header, census):
                    digest.update(part)
                    file.write(part)
                file.write(digest.digest())
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)
        except OSError as error:
            raise OutsideError(f"cannot write the checkpoint {self._path}: {error.strerror}") from None
        self._header, self.terms = header, list(terms)

    def _verified(self) -> dict[str, Any]:
        digest, left = hashlib.sha256(), self._path.stat().st_size - 32
        with self._path.open("rb") as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                raise InvalidInputError(f"{self._path} is not a checkpoint, and was left as it is")
            file.seek(0)
            for start in range(0, left, _BLOCK):
                current().check()
                digest.update(file.read(min(_BLOCK, left - start)))
            if file.read() != digest.digest():
                raise InvalidInputError(f"the checkpoint {self._path} is damaged; delete it to start again")
            file.seek(len(_MAGIC))
            header = json.loads(file.readline())
        check_version(header["version"], _VERSION, f"the checkpoint {self._path}")
        if header["basis"] != self._basis.to_json():
            raise InvalidInputError(f"the checkpoint {self._path} is for another basis")
        return header


def _parts(header: dict[str, Any], census: Any) -> Iterator[bytes]:
    yield _MAGIC + json.dumps(header).encode() + b"\n"
    for number in range(census.SHARDS if census else 0):
        yield len(shard := census.shard(number)).to_bytes(8, "little")
        yield shard
