"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.transitive._admissibility import (
    admissible_coregionalisation as admissible_coregionalisation,
    is_semidefinite as is_semidefinite,
)
from oracle.transitive._cells import Cells as Cells
from oracle.transitive._coregionalisation import (
    MAX_VARIABLES as MAX_VARIABLES,
    Models as Models,
    ModelsLike as ModelsLike,
    read_models as read_models,
)
