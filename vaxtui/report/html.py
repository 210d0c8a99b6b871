"""A report in one HTML file that loads nothing from elsewhere."""

import base64
from collections.abc import Mapping, Sequence
from html import escape

from vaxtui.outcomes.record import Advice
from vaxtui.report.contents import Exportable, result_tables, sentences
from vaxtui.report.table import FIGURE, Table, bar_shares, has_figures
from vaxtui.report.tables import settings_table
from vaxtui.report.words import DISCLAIMER
from vaxtui.scenario.scenario import Scenario
from vaxtui.studies.advise.brief import LIMITS, assumptions
from vaxtui.studies.advise.views import advice_table, plans_table
from vaxtui.text.encoding import printable

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; color: #1b1b1b }
.answer { border-left: 4px solid #0072b2; padding-left: 1rem; font-size: 1.1em }
.aside { color: #555 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: 0.15rem 1rem 0.15rem 0; border-bottom: 1px solid #ddd; white-space: pre-wrap }
.figure { text-align: right; padding-right: 0.4rem }
td.figure + td { white-space: nowrap }
.brief .bar { width: 2rem }
.bar { width: 6rem }
.bar div { height: 0.6em; background: #999; print-color-adjust: exact }
.brief { max-width: 48rem; font-size: 14px }
.brief h2 { margin: 1.2rem 0 0.3rem; font-size: 1.15em }
.brief td { vertical-align: top }
@media print { body { margin: 0 } details { display: none } table { break-inside: avoid } }
img { max-width: 100%; display: block; margin: 1rem 0 }
"""


def report(scenario: Scenario, result: Exportable, figures: Mapping[str, bytes], notes: Sequence[str]) -> str:
    """`figures` are SVG files by their descriptions."""
    title = _text(f"vaxtui: {scenario.name}" if scenario.name else "vaxtui report")
    answer = [f'<p class="answer">{_text(sentence)}</p>' for sentence in sentences(scenario, result)]
    asides = (*result.notes, *notes, DISCLAIMER)
    images = [
        f'<img alt="{_text(name)}" src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
        for name, svg in figures.items()
    ]
    if isinstance(result, Advice):
        body = _brief(scenario, result, answer, images, asides)
    else:
        body = [f"<h1>{title}</h1>\n<p>{_text(scenario.description)}</p>", *answer]
        body += [f'<p class="aside">{_text(note)}</p>' for note in asides]
        body += [*images, *map(_table, [*result_tables(scenario, result), settings_table(scenario)])]
    head = f'<head><meta charset="utf-8"><title>{title}</title>\n<style>{STYLE}</style></head>'
    kind = ' class="brief"' if isinstance(result, Advice) else ""
    return "\n".join([f'<!DOCTYPE html>\n<html lang="en">\n{head}\n<body{kind}>', *body, "</body>\n</html>\n"])


def _brief(
    scenario: Scenario, advice: Advice, answer: Sequence[str], images: Sequence[str], notes: Sequence[str]
) -> list[str]:
    """Two pages for somebody who will never open the app. What an analyst needs besides is folded away."""
    limits = "".join(f"<li>{_text(limit)}</li>" for limit in (*LIMITS, *notes))
    details = [*images[1:], *map(_table, [*result_tables(scenario, advice)[1:], settings_table(scenario)])]
    return [
        # Not the description, which may speak of values that have been edited since.
        f'<h1>Who should get the doses?</h1>\n<p class="aside">{_text(scenario.name)}</p>',
        *answer,
        *images[:1],
        *map(_table, [advice_table(advice), plans_table(advice, with_settings=False), assumptions(scenario, advice)]),
        f"<h2>Limits</h2>\n<ul>{limits}</ul>",
        "<details><summary>For the analyst: more figures, and every setting</summary>",
        *details,
        "</details>",
    ]


def _table(table: Table) -> str:
    headings, columns = [], []
    for heading, *cells in zip(table.columns, *table.rows, strict=True):
        is_figures = has_figures(cells) or any((found := FIGURE.fullmatch(cell)) and found["low"] for cell in cells)
        headings.append(f'<th colspan="2">{_text(heading)}</th>' if is_figures else f"<th>{_text(heading)}</th>")
        columns.append([_figure(cell) if is_figures else f"<td>{_text(cell)}</td>" for cell in cells])
        if heading and heading == table.bar:
            headings.append("<th></th>")
            columns.append([f'<td class="bar"><div style="width: {s:.0%}"></div></td>' for s in bar_shares(cells)])
    rows = [headings] if any(table.columns) else []
    body = "".join(f"<tr>{''.join(cells)}</tr>\n" for cells in (*rows, *zip(*columns, strict=True)))
    return f'<h2>{_text(table.title)}</h2>\n<table>\n{body}</table>\n<p class="aside">{_text(table.caption)}</p>'


def _figure(cell: str) -> str:
    """Two cells: the mean, and its interval."""
    if not (found := FIGURE.fullmatch(cell)):
        return f'<td colspan="2">{_text(cell)}</td>'
    return f'<td class="figure">{found["mean"]}</td><td class="aside">{cell[found.end("mean") :].strip()}</td>'


def _text(text: str) -> str:
    return escape(printable(text))
