"""A table as Markdown, CSV and LaTeX. Titles and names stay text in each."""

import csv
import io
import re
import unicodedata

from betabench.render.document import Entry, Table

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "*": "{*}", "–": "--", "—": "---"},
    **{"α": r"$\alpha$", "β": r"$\beta$", "ρ": r"$\rho$", "µ": r"$\mu$", "≥": r"$\geq$", "≤": r"$\leq$"},
    **{"×": r"$\times$", "÷": r"$\div$", "±": r"$\pm$", "≈": r"$\approx$", "−": "$-$", "·": r"$\cdot$"},
    **{"†": r"\dag{}", "→": r"$\rightarrow$", "√": r"$\surd$", "…": r"\ldots{}"},
}


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&#~$!])", r"\\\1", " ".join(text.split()))


def latex_text(text: str) -> str:
    return "".join(
        _LATEX.get(character, character) for character in unicodedata.normalize("NFC", " ".join(text.split()))
    )


def spreadsheet_text(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; a leading apostrophe keeps it text."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _words(entry: Entry) -> str:
    return " ".join([entry.text, *(label for label, _ in entry.links)]).strip()


def _markdown_entry(entry: Entry) -> str:
    text = markdown_text(_words(entry))
    text = {"best": f"**{text}**", "tie": f"*{text}*"}.get(entry.mark, text)
    if entry.interval:
        text += f" ({entry.interval})"
    return text + (f" \\[{markdown_text(entry.printed)}\\]" if entry.printed else "")


def as_markdown(table: Table) -> str:
    align = ["---" if table.prose or index < table.keys else "--:" for index in range(len(table.headings))]
    rows = [list(map(markdown_text, table.headings)), align, *(list(map(_markdown_entry, row)) for row in table.rows)]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    below = [markdown_text(note) for note in [*table.notes, table.provenance] if note]
    return "\n\n".join([f"**{markdown_text(table.caption)}**", body, *below]) + "\n"


def as_csv(table: Table) -> str:
    """Intervals and published figures get columns of their own."""
    headings: list[str] = []
    columns: list[list[str]] = []
    for heading, entries in zip(table.headings, zip(*table.rows, strict=True), strict=False):
        parts = {"": [_words(entry) for entry in entries]}
        if any(entry.interval for entry in entries):
            parts[" low"] = [entry.interval.partition("–")[0] for entry in entries]
            parts[" high"] = [entry.interval.partition("–")[2] for entry in entries]
        if any(entry.printed for entry in entries):
            parts[" published"] = [entry.printed for entry in entries]
        headings += [heading + suffix for suffix in parts]
        columns += parts.values()
    out = io.StringIO()
    for row in [headings, *zip(*columns, strict=True)]:
        cells = [text if re.fullmatch(r"-[\d.]+", text) else spreadsheet_text(text) for text in row]
        csv.writer(out, lineterminator="\n").writerow(cells)
    return out.getvalue()


def _latex_entry(entry: Entry) -> str:
    text = latex_text(_words(entry))
    return {"best": rf"\textbf{{{text}}}", "tie": rf"\textit{{{text}}}"}.get(entry.mark, text)


def as_latex(table: Table) -> str:
    columns = len(table.headings)
    wrapped = rf"p{{{0.85 / columns:.2f}\linewidth}}"
    align = wrapped * columns if table.prose else "l" * table.keys + "r" * (columns - table.keys)
    below = " ".join(latex_text(note) for note in [*table.notes, table.provenance])
    lines = [
        r"% Needs \usepackage{booktabs}.",
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{latex_text(table.caption)}}}",
        rf"\begin{{tabular}}{{{align}}}",
        r"\toprule",
        " & ".join(map(latex_text, table.headings)) + r" \\",
        r"\midrule",
        *(" & ".join(map(_latex_entry, row)) + r" \\" for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        rf"\par\smallskip{{\footnotesize {below}}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
