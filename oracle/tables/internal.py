"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.tables._arguments import choices_of
from oracle.tables._cluster import cluster_executor
from oracle.tables._layout import default_fields
from oracle.tables._locations import SHIPPED_SPECS, SHIPPED_TABLES
from oracle.tables._manifest import MANIFEST, read_manifest
from oracle.tables._panels import FORMATS, panels
from oracle.tables._rendering import STYLES, markdown_text, rendered, rendered_rows
