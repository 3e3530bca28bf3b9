"""Tables as Markdown and LaTeX, in which users' text stays text."""

import re

import pandas as pd

_MARKDOWN = re.compile(r"[\\`*_\[\]|~$]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_HEADING_LETTERS = 12
_LATEX = str.maketrans(
    {letter: "\\" + letter for letter in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # These would be read as arguments of the line break before them.
        "[": "{[}",
        "*": "{*}",
        "−": "$-$",
    }
)


def plain(text: object) -> str:
    """Return text on one line, without the characters that XML and TeX forbid."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+", " ", str(text))


def markdown(table: pd.DataFrame, caption: str, align: str) -> str:
    """Return a pipe table. ``align`` has an ``l``, ``r`` or ``p`` (prose) per column."""

    def escape(text: object) -> str:
        return _MARKDOWN.sub(r"\\\g<0>", plain(text)).translate(_ENTITIES)

    header, *rows = ([escape(cell) for cell in row] for row in [table.columns, *table.to_numpy()])
    rule = ["--:" if side == "r" else ":--" for side in align]
    lines = (f"| {' | '.join(row)} |" for row in [header, rule, *rows])
    return "\n".join([escape(caption), "", *lines, ""])


def latex(table: pd.DataFrame, caption: str, align: str) -> str:
    """Return a ``table`` environment that needs no package. See :func:`markdown`."""

    def escape(text: object) -> str:
        return plain(text).translate(_LATEX)

    def heading(text: object) -> str:
        """Put a long heading on two lines, or it would push the table off the page."""
        first, _, rest = escape(text).partition(" ")
        if not rest or len(str(text)) <= _HEADING_LETTERS:
            return escape(text)
        return r"\begin{tabular}[b]{@{}r@{}}" + rf"{first}\\{rest}" + r"\end{tabular}"

    cells = [map(heading, table.columns), *(map(escape, row) for row in table.to_numpy())]
    header, *rows = (" & ".join(row) + r" \\" for row in cells)
    columns = align.replace("p", r"p{0.42\linewidth}")
    opening = [
        r"\begin{table}",
        rf"\caption{{{escape(caption)}}}",
        r"\smallskip\small\setlength{\tabcolsep}{3pt}",
        # A table that is too wide for the text then reaches into both margins alike.
        rf"\makebox[\linewidth]{{\begin{{tabular}}{{{columns}}}",
    ]
    body = [r"\hline", header, r"\hline", *rows, r"\hline"]
    return "\n".join([*opening, *body, r"\end{tabular}}", r"\end{table}", ""])
