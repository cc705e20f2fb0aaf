"""`serve`."""

from __future__ import annotations

from importlib.util import find_spec
from typing import Annotated

from weibullkit._i18n import _
from weibullkit.cli._command import Option, command
from weibullkit.cli._options import Language
from weibullkit.errors import InputError


@command("serve", _("Open the web page, on this computer only."))
def serve(
    language: Language,
    port: Annotated[str | None, Option(_("Port. Default 8765, or a free one."), "N")] = None,
    no_browser: Annotated[bool, Option(_("Print the address without opening a browser."))] = False,
) -> None:
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError(_('The page needs the web extra: pip install "weibullkit[web]".'))
    from weibullkit.web._server import serve_page

    serve_page(port, browser=not no_browser)
