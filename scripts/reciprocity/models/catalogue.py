"""The models by name."""

from reciprocity.models.ar.equilibria import PAPER_MODELS
from reciprocity.models.finite.equations import FINITE_MODELS

MODELS = PAPER_MODELS | FINITE_MODELS
