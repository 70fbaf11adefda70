"""The one place that decodes users' files: text, CSV tables and the paths written in them."""

from fsopensees.text.cells import SPACES, half_width, readings, split_headings, split_line
from fsopensees.text.columns import NumberColumn, NumberTable, read_number_columns
from fsopensees.text.decode import decode, read_bytes, read_text
from fsopensees.text.paths import expand_glob, fold_name, resolve_path
from fsopensees.text.table import Row, read_table

__all__ = [
    "SPACES",
    "NumberColumn",
    "NumberTable",
    "Row",
    "decode",
    "expand_glob",
    "fold_name",
    "half_width",
    "read_bytes",
    "read_number_columns",
    "read_table",
    "read_text",
    "readings",
    "resolve_path",
    "split_headings",
    "split_line",
]
