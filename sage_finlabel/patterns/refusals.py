"""Refusals that name the missing kind of pattern and say what does work."""

from __future__ import annotations

from sage_finlabel.errors import NoRegularEncodingError, NotFinitelyLabeledError
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.criteria import missing_for_labels, missing_for_regularity
from sage_finlabel.patterns.symmetry import IDENTITY, orientations


def _advice(basis: Basis) -> str:
    for missing, quality in (
        (missing_for_labels, "is finitely labeled"),
        (missing_for_regularity, "has a regular insertion encoding"),
    ):
        for symmetry, image in orientations(basis):
            if not missing(image):
                subject = "This basis" if symmetry == IDENTITY else f"The {symmetry.name} of this basis"
                return f"{subject} {quality}: use Av for the generating function"
    return "No symmetry of it has a regular insertion encoding, but Av(...).counts(n) works for every basis"


def require_finite_labels(basis: Basis) -> None:
    """Raise unless the generating tree is finitely labeled."""
    if missing := missing_for_labels(basis):
        raise NotFinitelyLabeledError(
            f"{basis.name('T')} is not finitely labeled: its basis has no {' and no '.join(missing)}. "
            f'Try succession_rules("parametric"), whose labels carry integers. {_advice(basis)}'
        )


def require_regular_encoding(basis: Basis) -> None:
    """Raise unless the insertion encoding is regular."""
    if missing := missing_for_regularity(basis):
        raise NoRegularEncodingError(
            f"{basis.name('Av')} has no regular insertion encoding: its basis has no {missing[0]}. {_advice(basis)}"
        )
