"""The templates of whole pages."""

import jinja2

from betabench.render.formats.downloads import data_address
from betabench.render.formats.plain import as_markdown, markdown_text

PAGES = jinja2.Environment(
    loader=jinja2.PackageLoader("betabench.render"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
PAGES.filters |= {"markdown": markdown_text, "markdown_table": as_markdown, "data_address": data_address}
