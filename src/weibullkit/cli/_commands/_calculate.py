"""`calc`, `table` and `paper`."""

from __future__ import annotations

import json
from typing import Annotated

import weibullkit as wk
from weibullkit._i18n import _, printable
from weibullkit.cli._command import Option, command, given
from weibullkit.cli._options import PICTURES, At, BLife, Output, Printing, file_kind, write

Eta = Annotated[str | None, Option(_("Characteristic life."), "E")]
Gamma = Annotated[str | None, Option(_("Location. Default 0."), "G")]
Curve = Annotated[str | None, Option(_("Curve to plot: reliability, failure, density or hazard."), "KIND")]


@command("calc", _("Figures for given parameters, or gamma from David's three readings."))
def calc(
    output: Output,
    beta: Annotated[str | None, Option(_("Shape."), "B")] = None,
    eta: Eta = None,
    gamma: Gamma = None,
    at: At = None,
    b_life: BLife = None,
    david: Annotated[
        tuple[str, str, str] | None, Option(_("Three times read off a curved plot, equally spaced in Y."), "T1 T2 T3")
    ] = None,
    heights: Annotated[
        tuple[str, str] | None, Option(_("Y at the first and last reading, to get beta and eta too."), "Y1 Y3")
    ] = None,
    plot_kind: Curve = None,
) -> None:
    options = given(beta=beta, eta=eta, gamma=gamma, at=at, b_life=b_life, david=david, heights=heights)
    output.deliver(lambda: wk.calculate(**options), kind=plot_kind)


@command("table", _("The table of A and B; with --eta, that of f, F and the failure rate."))
def table(
    output: Output,
    beta: Annotated[list[str] | None, Option(_("Shape. Repeat for several."), "B")] = None,
    eta: Eta = None,
    gamma: Gamma = None,
    at: Annotated[list[str] | None, Option(_("Time of a row. Repeat for several."), "T")] = None,
    plot_kind: Curve = None,
) -> None:
    output.deliver(lambda: wk.table(**given(beta=beta, eta=eta, gamma=gamma, at=at)), kind=plot_kind)


@command("paper", _("Write blank Weibull paper, to print on A4."))
def paper(
    output: Printing,
    plot: Annotated[
        str, Option(_("File to write, as .pdf, .svg or .png. Default weibull-paper.pdf."), "FILE", ("--plot", "--out"))
    ] = "weibull-paper.pdf",
    start: Annotated[str | None, Option(_("Time at the left edge. Default 0.1."), "T")] = None,
    decades: Annotated[str | None, Option(_("Powers of ten across the sheet. Default 3."), "N")] = None,
) -> None:
    from weibullkit.plots._blank import A4
    from weibullkit.plots._export import image

    kind = file_kind(plot, PICTURES, "plot")
    write(plot, image(lambda ax: wk.paper(ax, **given(start=start, decades=decades)), A4, kind))
    print(json.dumps({"schema": 1, "file": plot}) if output.json else printable(_("Written: {path}", path=plot)))
