"""The report as one HTML page that needs no other file, and runs no script."""

import base64
from html import escape
from pathlib import Path
from typing import Iterator

from .contents import Picture, Report, Section
from .facts import Listing
from .progress import phrase

MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
TONES = {"finished": "good", "converging": "good", "failed": "bad", "not converging": "bad",
         "running": "wary", "stopped": "wary", "unfinished": "wary", "irregular": "wary",
         "interrupted": "wary", "waiting": "", "advised": "advice",
         "converging fast": "good", "identical": "", "unknown": ""}


def tag(name: str, text: str, style: str = "") -> str:
    return f'<{name} class="{style}">{escape(text)}</{name}>' if style else (
        f"<{name}>{escape(text)}</{name}>")


def badge(word: str) -> str:
    return tag("span", word, f"badge {TONES.get(word, '')}".strip())


def picture_html(picture: Picture) -> Iterator[str]:
    media = MEDIA_TYPES[picture.file.rpartition(".")[2]]
    content = base64.b64encode(picture.content).decode()
    yield f'<figure><img alt="{escape(picture.caption)}" src="data:{media};base64,{content}">'
    yield f"<figcaption>{escape(picture.caption)} {tag('code', picture.file)}</figcaption></figure>"


def listing_html(listing: Listing) -> Iterator[str]:
    yield '<figure><div class="wide"><table>'
    yield f"<tr>{''.join(tag('th', heading) for heading in listing.headings)}</tr>"
    for row in listing.rows:
        cells = (f"<td>{badge(text) if text in TONES else escape(text)}</td>" for text in row)
        yield f"<tr>{''.join(cells)}</tr>"
    yield f"</table></div>{tag('figcaption', listing.caption) if listing.caption else ''}</figure>"


def section_html(section: Section) -> Iterator[str]:
    yield f'<section id="{section.title.lower()}">{tag("h2", section.title)}'
    for part in section.parts:
        yield from picture_html(part) if isinstance(part, Picture) else listing_html(part)
    yield "</section>"


def page_lines(report: Report) -> Iterator[str]:
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield tag("title", f"{report.title} – nullforest")
    yield f"<style>\n{Path(__file__).with_name('page.css').read_text()}</style>\n</head>\n<body>"
    yield f"<header><div>{tag('p', 'nullforest', 'brand')}"
    yield f"<h1>{escape(report.title)} {badge(report.status)}</h1>{tag('p', report.lead)}"
    if report.progress:
        done = report.progress.done if report.progress.done > 0 else 0
        yield f'<p><progress value="{done:.3f}"></progress> {phrase(report.progress)}</p>'
    yield "</div></header>\n<nav><div>"
    for section in report.sections:
        yield f'<a href="#{section.title.lower()}">{section.title}</a>'
    yield "</div></nav>\n<main>"
    yield from (tag("p", text, "notice bad") for text in report.alarms)
    yield from (tag("p", text, "notice wary") for text in report.faults)
    yield from (tag("p", text, "notice advice") for text in report.advice)
    yield "<dl>"
    for fact in report.headlines:
        yield (f"<div>{tag('dt', fact.label)}{tag('dd', fact.value, 'value')}"
               f"{tag('dd', fact.remark)}</div>")
    yield "</dl>"
    for section in report.sections:
        yield from section_html(section)
    if report.parameters:
        yield f"<details><summary>All parameters</summary>{tag('pre', report.parameters)}</details>"
    yield "</main>\n</body>\n</html>\n"


def page_html(report: Report) -> bytes:
    return "\n".join(page_lines(report)).encode(errors="replace")
