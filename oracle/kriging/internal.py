"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.kriging._admissibility import is_known_to_be_definite as is_known_to_be_definite
from oracle.kriging._cokriging import (
    cokrige_targets as cokrige_targets,
    is_proven_regular as is_proven_regular,
    one_a_variable as one_a_variable,
    read_means as read_means,
    read_variables as read_variables,
)
from oracle.kriging._drift import (
    Powers as Powers,
    monomials as monomials,
    read_degree as read_degree,
    require_identifiable as require_identifiable,
)
from oracle.kriging._likelihood import IS_RESTRICTED as IS_RESTRICTED
from oracle.kriging._neighbours import (
    Neighbourhood as Neighbourhood,
    Search as Search,
    read_neighbourhood as read_neighbourhood,
)
from oracle.kriging._operators import partition as partition, read_matrix as read_matrix
from oracle.kriging._sites import (
    MAX_SEARCHED as MAX_SEARCHED,
    Datum as Datum,
    Site as Site,
    blocks_at as blocks_at,
    read_block as read_block,
    read_datum as read_datum,
    read_sample_sites as read_sample_sites,
    read_target as read_target,
    read_target_site as read_target_site,
    read_target_sites as read_target_sites,
)
from oracle.kriging._variances import refuse_early as refuse_early
