"""The templates. Whatever they fill in is escaped, so that a user's names and titles stay text."""

import re

import jinja2
from markupsafe import Markup

from betabench.model.engines import VIEWS
from betabench.model.text import plain_error
from betabench.render.document import FILTERS, Table
from betabench.render.formats.downloads import data_address
from betabench.render.formats.plain import markdown_text


def anchor(heading: str) -> str:
    """The id that GitHub gives a heading, which may be plain text or HTML."""
    return re.sub(r"&\w+;|[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _environment(**options: object) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("betabench.render"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,  # type: ignore[arg-type]
    )
    environment.filters |= FILTERS | {"data_address": data_address, "markdown": markdown_text}
    environment.filters |= {"anchor": anchor, "plain_error": plain_error}
    environment.tests["table"] = lambda block: isinstance(block, Table)
    environment.globals |= {"VIEWS": VIEWS}
    return environment


def _as_markdown_text(value: object) -> str:
    return value if isinstance(value, Markup) else markdown_text(str(value))


HTML = _environment(autoescape=jinja2.select_autoescape(["html"]))
"""It escapes only in HTML files. Any other template escapes for itself, if it needs to."""
MARKDOWN = _environment(finalize=_as_markdown_text)
