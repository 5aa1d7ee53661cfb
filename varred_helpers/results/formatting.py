"""Numbers and tables, as text and as HTML."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape


def plus_minus(value: float, error: float, scientific: bool | None = None) -> str:
    """Write ``value ± error``, both rounded to the error's second significant digit."""
    error = 0 if error < 1e-15 * abs(value) else error  # beyond the digits of a float
    if not (math.isfinite(value) and 0 < error < math.inf):
        return f"{value:.{10 if abs(value) < 1e6 else 15}g} ± {error:g}"
    last_digit = int(f"{error:.1e}".split("e")[1]) - 1
    leading_digit = int(f"{max(abs(value), error):.16e}".split("e")[1])
    if scientific is None:
        scientific = leading_digit < -3 or (leading_digit >= 6 and last_digit > 0)
    if not scientific:
        decimals = max(0, -last_digit)
        value, error = round(value, -last_digit) + 0.0, round(error, -last_digit)
        return f"{value:.{decimals}f} ± {error:.{decimals}f}"
    decimals = leading_digit - last_digit
    unit = 10.0**leading_digit
    return f"({value / unit:.{decimals}f} ± {error / unit:.{decimals}f})e{leading_digit}"


def number_column(numbers: Sequence[float], digits: int) -> list[str]:
    """Numbers in one notation, which is scientific if any needs it. NaN is a dash."""
    sizes = [abs(x) for x in numbers if math.isfinite(x) and x]
    scientific = not all(1e-5 <= size < 1e7 for size in sizes)

    def written(x: float) -> str:
        if not (math.isfinite(x) and x):
            return "–" if math.isnan(x) else f"{x:g}"
        text = f"{x:.{digits - 1}e}"
        decimals = max(0, digits - 1 - int(text.partition("e")[2]))
        return text if scientific else f"{float(text):,.{decimals}f}"

    return list(map(written, numbers))


def warning_as_html(text: str) -> str:
    bar = "border-left: 4px solid #D55E00; padding-left: 0.5em"
    return f'<p style="{bar}"><strong>Warning:</strong> {escape(text)}</p>'


def say(text: str) -> None:
    """Print, in plainer characters where the output's encoding lacks ours."""
    try:
        print(text, flush=True)
    except UnicodeEncodeError:
        words = text.replace("✓", "PASS:").replace("✗", "FAIL:").replace("±", "+/-")
        say(words.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))


@dataclass(frozen=True, repr=False)
class Table:
    """Cells of text under a header, with notes and warnings beneath; see `table`."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]
        lines = [
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
            for row in (self.header, *self.rows)
        ]
        return "\n".join([*lines, *self.notes, *(f"Warning: {text}" for text in self.warnings)])

    def _repr_html_(self) -> str:
        def line(tag: str, row: Sequence[str]) -> str:
            first = f'<{tag} style="text-align: left">{escape(row[0])}</{tag}>'
            rest = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row[1:])
            return f"<tr>{first}{rest}</tr>\n"

        body = "".join(line("td", row) for row in self.rows)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        notes += "".join(map(warning_as_html, self.warnings))
        return (
            f'<div class="varred"><table>\n<thead>{line("th", self.header)}</thead>\n'
            f"<tbody>{body}</tbody></table>{notes}</div>"
        )


def table(header: Sequence[str], rows: Iterable[Iterable[object]], digits: int = 4) -> Table:
    """Lay out rows of numbers and text as a table that a notebook displays.

    Parameters
    ----------
    header : sequence of str
        The name of each column.
    rows : iterable of iterables
        One entry per column in each row. An `Estimate` appears as ``value ± error``.
    digits : int
        Significant digits for floating-point entries.

    Returns
    -------
    Table
        Shows itself as HTML in a notebook, and as aligned text when printed.

    Examples
    --------
    >>> vr.table(["method", "variance"], [("plain", 0.797062), ("antithetic", 0.219452)])
    method      variance
    plain         0.7971
    antithetic    0.2195
    """
    cells = [[_cell(entry, digits) for entry in row] for row in rows]
    for number, row in enumerate(cells):
        if len(row) != len(header):
            raise ValueError(
                f"Row {number} has {len(row)} entries, but the header has {len(header)}."
            )
    return Table([str(name) for name in header], cells)


def _cell(entry: object, digits: int) -> str:
    if isinstance(entry, float):
        if 10**digits <= abs(entry) < 1e7:
            return f"{float(f'{entry:.{digits}g}'):,.0f}"
        return f"{entry:#.{digits}g}".rstrip(".") if entry else "0"
    if hasattr(entry, "__index__") and not isinstance(entry, bool):
        return f"{entry:,}"
    if hasattr(entry, "std_error"):
        return f"{entry:short}"
    return str(entry)
