"""Paths and plain loaders shared by the tests."""

import csv
import json
from pathlib import Path

import pytest

from weibullkit import LifeData

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared"
S7 = [100, 150, 200, 280, 350, 420, 500]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public data sets are not in this checkout")


def cases(folder):
    """The entries of a folder's expected.json as parameters; none where the folder is absent."""
    path = folder / "expected.json"
    entries = json.loads(path.read_text(encoding="utf-8")) if path.exists() else []
    return [pytest.param(entry, id=" ".join([entry["file"], *entry.get("args", [])])) for entry in entries]


def load(path):
    """A file in one of the two plain layouts, read without the reader under test."""
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))

    def column(name, convert=float):
        return [convert(row[name]) for row in rows] if name in rows[0] else None

    extras = {"count": column("count"), "entry": column("entry"), "mode": column("mode", str)}
    if "lower" in rows[0]:
        return LifeData.from_intervals(column("lower"), column("upper", lambda x: float(x or "inf")), **extras)
    return LifeData.from_times(column("time"), column("status", lambda code: code == "F"), **extras)
