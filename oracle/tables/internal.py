"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.tables._arguments import choices_of as choices_of
from oracle.tables._cluster import cluster_executor as cluster_executor
from oracle.tables._layout import default_fields as default_fields
from oracle.tables._locations import (
    SHIPPED_SPECS as SHIPPED_SPECS,
    SHIPPED_TABLES as SHIPPED_TABLES,
)
from oracle.tables._manifest import MANIFEST as MANIFEST, read_manifest as read_manifest
from oracle.tables._panels import FORMATS as FORMATS, panels as panels
from oracle.tables._reading import Row as Row, Table as Table
from oracle.tables._rendering import (
    STYLES as STYLES,
    markdown_text as markdown_text,
    rendered as rendered,
    rendered_rows as rendered_rows,
)
