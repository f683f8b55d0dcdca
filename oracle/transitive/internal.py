"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.transitive._admissibility import is_semidefinite, structure_matrix
from oracle.transitive._cells import Cells
from oracle.transitive._coregionalisation import MAX_VARIABLES, Models, ModelsLike, read_models
