"""The source has the shape that docs/architecture.md gives it."""
import graphlib
import re
import subprocess
from collections import Counter, defaultdict
from pathlib import Path

import pytest

from cqwave_tools import launch

SOURCE = launch.ROOT / "src"
FILES = sorted(SOURCE.rglob("*.[ch]"))


def module_of(path):
    """A header and its source are one module."""
    return re.sub(r"\.[ch](\.o)?$", "", str(path))


def folder_of(module):
    return module.rpartition("/")[0]


@pytest.fixture(scope="module")
def calls():
    """For each module, those whose functions or data it uses."""
    objects = launch.build_directory() / "src/CMakeFiles/cqwave_objects.dir"
    owners, needs = {}, defaultdict(set)
    built = [objects / f"{source.relative_to(SOURCE)}.o" for source in SOURCE.rglob("*.c")]
    listing = subprocess.check_output(["nm", "-AgP", *filter(Path.exists, built)], text=True)
    for line in listing.splitlines():
        path, _, entry = line.rpartition(": ")
        module, (symbol, kind) = module_of(Path(path).relative_to(objects)), entry.split()[:2]
        if kind == "U":
            needs[module].add(symbol)
        else:
            owners[symbol] = module
    assert len(needs) > 100
    return {module: {owners[s] for s in wanted if s in owners} for module, wanted in needs.items()}


@pytest.fixture(scope="module")
def uses(calls):
    """Those, and the modules whose headers it includes."""
    found = defaultdict(set, {module: set(others) for module, others in calls.items()})
    for path in FILES:
        module = module_of(path.relative_to(SOURCE))
        headers = re.findall(r'#include "(\w+/[^"]+)"', path.read_text())
        found[module] |= set(map(module_of, headers)) - {module}
    return found


def test_no_files_need_each_other(uses):
    graphlib.TopologicalSorter(uses).prepare()


def test_a_folder_uses_only_those_that_the_manual_lists_after_it(uses):
    manual = (launch.ROOT / "docs/architecture.md").read_text()
    table = manual.split("## The folders")[1].split("\n## ")[0]
    order = re.findall(r"^\| `([\w/]+)` \|", table, re.MULTILINE)
    assert set(order) == {folder_of(module) for module in uses}
    upward = [
        (module, other) for module, others in uses.items() for other in others
        if order.index(folder_of(other)) < order.index(folder_of(module))
    ]
    assert upward == []


def test_no_type_s_name_has_two_meanings():
    text = "".join(path.read_text() for path in FILES)
    names = Counter(re.findall(r"^(?:typedef )?(?:struct|enum) (cq_\w+) \{", text, re.MULTILINE))
    assert len(names) > 50
    assert [name for name, count in names.items() if count > 1] == []
