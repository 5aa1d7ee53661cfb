"""The sources of the pages for a projector: each chapter's deck, and the demos alone."""

import re
from collections.abc import Callable
from html import escape
from itertools import groupby
from pathlib import Path

from course.demo_cells import DemoCell, heading_of
from course.evidence import Piece
from course.slides import Slide

UNLISTED = "---\norphan: true\nnosearch: true\n---\n"
SLIDE = """
<section class="slide {kind}" id="{anchor}" aria-labelledby="{anchor}-headline">
<div class="headline" id="{anchor}-headline" role="heading" aria-level="2">

{headline}

</div>
{body}
</section>
"""
DEMO = """<div class="slide-text fitted"><div class="slide-question">

{demo.question}

</div>
<details class="slide-answer"><summary>Answer</summary>

{demo.answer}

</details></div>
{player}"""


def demos_page(players: list[tuple[DemoCell, str]]) -> str:
    """Markdown, from each demo and the HTML of its player."""
    slides = (
        _demo_slide(demo, player, _link(f"{demo.number} {demo.title}", demo))
        for demo, player in players
    )
    return f"{UNLISTED}# All the demos, for a lecture\n{''.join(slides)}"


def deck(
    chapter: Path,
    slides: list[Slide],
    players: dict[int, str],
    image: Callable[[Piece], str],
    answers: str,
) -> str:
    """`players` maps a cell's index to its HTML, and `answers` is the handout's last page."""
    title = as_text(heading_of(chapter))
    page = f"{UNLISTED}# {title}\n"
    for number, slide in enumerate(slides, 1):
        headline, body = as_text(slide.headline), _evidence(slide.evidence, image)
        if slide.demo:
            page += _demo_slide(slide.demo, players.get(slide.index, body), headline)
            continue
        kind = "" if slide.evidence else "statement"
        if slide.index == 0:
            kind += " opening"
            body += f'\n<div class="chapter">\n\n{title}\n\n</div>'
        page += SLIDE.format(kind=kind, anchor=f"slide-{number}", headline=headline, body=body)
    return page + (f'\n<aside class="answers">\n\n{answers}\n\n</aside>\n' if answers else "")


def as_text(sentence: str) -> str:
    """Markdown that keeps `code` and $math$, and shows everything else as it was typed."""
    math_code_or_mark = r"(\$[^$\s](?:[^$]*[^$\s])?\$(?!\d)|`[^`]+`)|[!-/:-@[-`{-~]"
    marked = re.sub(math_code_or_mark, lambda found: found[1] or f"\\{found[0]}", sentence)
    return marked.replace("\\'", "’")


def _link(text: str, demo: DemoCell) -> str:
    return f'<a href="notebooks/{demo.chapter.stem}.html#{demo.anchor}">{as_text(text)}</a>'


def _demo_slide(demo: DemoCell, player: str, headline: str) -> str:
    body = DEMO.format(demo=demo, player=player)
    return SLIDE.format(kind="with-demo", anchor=demo.anchor, headline=headline, body=body)


def _evidence(pieces: list[Piece], image: Callable[[Piece], str]) -> str:
    blocks = []
    for kind, run in groupby(pieces, lambda piece: piece.kind):
        if kind == "code":
            code = "\n\n".join(piece.content for piece in run)
            blocks.append(f"````python\n{code}\n````")
        elif kind == "figure":
            blocks += [f"<figure>{image(piece)}</figure>" for piece in run]
        else:
            blocks += [f'<div class="{kind}">\n\n{_markdown(piece)}\n\n</div>' for piece in run]
    return '<div class="evidence fitted">\n\n' + "\n\n".join(blocks) + "\n\n</div>"


def _markdown(piece: Piece) -> str:
    if piece.kind == "printed":
        return f"<pre>{escape(piece.content)}</pre>"
    if piece.kind == "html":  # a blank line would end it
        return re.sub(r"\n\s*\n", "\n", piece.content)
    return piece.content
