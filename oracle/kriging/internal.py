"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.kriging._admissibility import is_known_to_be_definite
from oracle.kriging._cokriging import (
    cokrige_targets,
    is_proven_regular,
    one_a_variable,
    read_means,
    read_variables,
)
from oracle.kriging._drift import Powers, monomials, read_degree, require_identifiable
from oracle.kriging._likelihood import IS_RESTRICTED
from oracle.kriging._neighbours import Neighbourhood, Search, read_neighbourhood
from oracle.kriging._operators import partition, read_matrix
from oracle.kriging._sites import (
    MAX_SEARCHED,
    Datum,
    Site,
    blocks_at,
    read_block,
    read_datum,
    read_sample_sites,
    read_target,
    read_target_site,
    read_target_sites,
)
from oracle.kriging._variances import refuse_early
