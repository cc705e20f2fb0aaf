"""Runs the manual's examples.

Python blocks run in order, and a comment after a `print` is what it prints. In console blocks, each line shown
after a `$ weibullkit` command must be in its output, where `...` stands for anything.
"""

import re
import shlex
import shutil

import pytest
from support import EXAMPLES, ROOT

from weibullkit.cli import _main
from weibullkit.cli._command import COMMANDS, _parameters

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))], ids=lambda page: page.name
)
def test_examples(page, tmp_path, monkeypatch, run, capsys):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind == "python":
            exec(code, names)
            printed = capsys.readouterr().out.splitlines()
            assert [line for line in re.findall(r"print\(.*\) +# (.*)", code) if line not in printed] == [], printed
            continue
        for step in code.replace("\\\n", " ").split("$ weibullkit ")[1:]:
            command, *shown = step.splitlines()
            result = run(*shlex.split(command))
            assert result.status == 0 or shown[0].startswith(("Error", "Erreur")), result.err
            pieces = [squeezed(piece) for line in shown for piece in line.split("...")]
            assert [piece for piece in pieces if piece not in squeezed(result.out + result.err)] == [], result.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_every_option():
    _main._application()
    manual = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("command-line.md", "reading.md"))
    infos = [parameter.default for command in COMMANDS.values() for parameter in _parameters(command.function)]
    flags = {flag for info in infos for names in info.param_decls or () for flag in names.split("/")}
    assert sorted(flag for flag in flags if not re.search(rf"{flag}(?![\w-])", manual)) == []
