"""A page of the report: one template in Markdown with fixed text, and one function that gives it tables and plots."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd
from markdown_it import MarkdownIt
from markupsafe import Markup

from betabench.model.text import printable
from betabench.render.document import Figure, Table
from betabench.render.formats.downloads import picture_files, table_files
from betabench.render.formats.latex import as_latex_document
from betabench.render.formats.plain import as_markdown, markdown_text
from betabench.render.plots.pdf import as_pdf
from betabench.render.plots.style import Drawing
from betabench.render.report import Report
from betabench.render.templating import HTML, MARKDOWN, anchor

Files = dict[str, bytes]
ARCHIVE = "downloads.zip"
_TO_HTML = MarkdownIt("commonmark").enable("table")


@dataclass(frozen=True, eq=False)
class Content:
    runs: pd.DataFrame
    """Those that the page rests on. They give its warnings, and the provenance of the page and of each download."""
    fields: Mapping[str, object]
    """What the template names. It places a `Table` or a `Figure` with `show`, and offers a table with `download`.
    `in_one_file` gives the address of a LaTeX document of the numbered tables that it shows."""


@dataclass(frozen=True)
class Page:
    """What a module of `pages` declares as `PAGE`. Its template is templates/NAME.md."""

    name: str
    menu_title: str
    place: int
    content: Callable[[Report], Content | None]
    """It gives None if the report has no use for the page."""


def _with_anchors(html: str) -> str:
    """Give each heading the id that GitHub gives it in Markdown, and point links to pages at their HTML."""

    def anchored(heading: re.Match[str]) -> str:
        return f'<h2 id="{anchor(heading[1])}">{heading[1]}</h2>'

    return re.sub(r'href="([a-z]+)\.md', r'href="\1.html', re.sub(r"<h2>([^<]*)</h2>", anchored, html))


def _pdf_files(figures: list[Figure], provenance: str) -> Files:
    return {
        f"{figure.name}{ending}.pdf": as_pdf(panel, printable(f"{figure.caption} {provenance}"))
        for figure in figures
        for ending, panel in figure.panels.items()
        if isinstance(panel, Drawing)
    }


def page_files(page: Page, content: Content, report: Report, menu: list[Page]) -> Files:
    """The page as HTML and Markdown, its pictures, and its downloads, named as if the archive were a folder."""
    blocks: list[Table | Figure] = []
    offered: list[Table] = []
    document_names: list[str] = []

    def show(block: Table | Figure) -> Markup:
        blocks.append(block)
        return Markup(f"\n<!--block {len(blocks) - 1}-->\n")

    def download(table: Table) -> str:
        offered.append(table)
        return ""

    def in_one_file(name: str) -> Markup:
        document_names.append(name)
        return Markup(f"{page.name}/{name}")

    runs = list(content.runs.itertuples(index=False))
    common = {"machine": report.title, "runs": runs, "show": show, "download": download, "in_one_file": in_one_file}
    text = MARKDOWN.get_template(f"{page.name}.md").render(common | dict(content.fields))
    provenance = " ".join(HTML.get_template("provenance.txt").render(runs=runs).split())
    figures = [each for each in blocks if isinstance(each, Figure)]
    pictures, pdfs = picture_files(figures, provenance), _pdf_files(figures, provenance)
    shown = [each for each in blocks if isinstance(each, Table)]
    tables = table_files([*shown, *offered], provenance)
    offered_by_name = {table.name: table for table in offered}
    in_full = [offered_by_name.get(table.name, table) for table in shown]  # a page may show a table with fewer notes
    documents = {name: as_latex_document(in_full, report.title, provenance).encode() for name in document_names}

    def in_markdown(block: Table | Figure) -> str:
        if isinstance(block, Table):
            return as_markdown(block).strip()
        images = (f"![{markdown_text(words)}]({page.name}/{name})" for name, words in block.descriptions.items())
        return "\n".join(images) + f"\n\n{markdown_text(block.caption)}"

    def in_html(block: Table | Figure) -> str:
        return HTML.get_template("block.html").render(block=block, page=page, files=tables)

    def filled(body: str, convert: Callable[[Table | Figure], str]) -> Markup:
        return Markup(re.sub(r"<!--block (\d+)-->", lambda place: convert(blocks[int(place[1])]), body))

    frame = {"page": page, "menu": menu, "runs": runs, "provenance": provenance, "archive": ARCHIVE}
    views = {view for block in blocks for view in block.views}
    html = HTML.get_template("frame.html").render(
        frame, title=report.title, views=views, body=filled(_with_anchors(_TO_HTML.render(text)), in_html)
    )
    markdown = MARKDOWN.get_template("frame.md").render(frame, body=filled(text, in_markdown))
    return {
        f"{page.name}.html": html.encode(),
        f"{page.name}.md": re.sub(r"\n{3,}", "\n\n", markdown).encode(),
        **{f"{page.name}/{name}": file for name, file in (pictures | documents).items()},
        **{f"{ARCHIVE}/{page.name}/{name}": file for name, file in (tables | pictures | pdfs | documents).items()},
    }
