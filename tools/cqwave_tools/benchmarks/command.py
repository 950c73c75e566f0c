"""Measures cqwave's speed and memory: each figure's median and range over rounds, and its target.

Run it on an idle machine with two cores or more. A round goes through all the cases, in about 12
minutes, and takes each ratio from runs made in turn. Errors and the like are found once, and so are
the longest runs on large meshes. The status is 1 if a median misses its target at full size.
"""
import argparse
import os
import sys
import tempfile
from functools import partial, update_wrapper
from pathlib import Path

from .. import launch
from .cases import CASES, Case
from .figures import Figure, summarise
from .rounds import Bench, Given
from .workloads import against


def check_picture(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    """Before the runs, which take minutes."""
    if "orders" not in chosen_cases(options):
        parser.error("--picture needs the case orders")
    if options.picture.suffix.lower() not in (".png", ".svg", ".pdf"):
        parser.error(f"{options.picture} is not a .png, .svg or .pdf file")
    if not os.access(options.picture.parent, os.W_OK):
        parser.error(f"cannot write in {options.picture.parent}")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="cases:\n" + "\n".join(f"  {name:<12}{CASES[name].__doc__}" for name in CASES),
    )
    parser.add_argument("cases", nargs="*", metavar="CASE",
                        help="default: all, or none with --against")
    parser.add_argument("--quick", action="store_true", help="small sizes, to try the cases")
    parser.add_argument("--repeats", type=int, help="rounds; default: 5, or 1 with --quick")
    parser.add_argument("--against", type=Path, metavar="BUILD",
                        help="time this build against the program in another build directory, "
                        "on twelve decks or, if it is named, in the case speedup")
    parser.add_argument("--numcalc", type=Path, metavar="PROGRAM",
                        help="run this NumCalc, of Mesh2HRTF, beside the cases large and head")
    parser.add_argument("--head", type=Path, metavar="MESH",
                        help="for the case head: outward triangles in millimetres, with the nose "
                        "towards +x and the ear canals on the y axis")
    parser.add_argument("--picture", type=Path, metavar="FILE",
                        help="draw the case orders in this PNG, SVG or PDF file")
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in CASES]:
        parser.error(f"there is no case '{unknown[0]}'; choose from {', '.join(CASES)}")
    if options.repeats is None:
        options.repeats = 1 if options.quick else 5
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    if not (program := launch.build_directory() / "cqwave").exists():
        parser.error(f"{program} is missing; build it, or set CQWAVE_BUILD")
    if options.against and not (options.against / "cqwave").is_file():
        parser.error(f"{options.against / 'cqwave'} is missing; --against takes a build directory")
    if options.numcalc and not (options.numcalc.is_file() and os.access(options.numcalc, os.X_OK)):
        parser.error(f"{options.numcalc} is not a program; --numcalc takes the path of NumCalc")
    if options.head and not options.head.is_file():
        parser.error(f"{options.head} is missing; --head takes a mesh file")
    if "head" in options.cases and not options.head:
        parser.error("the case head needs --head")
    if options.picture:
        check_picture(parser, options)
    return options


def given_files(options: argparse.Namespace) -> Given:
    """As absolute paths, since programs run in other directories."""
    paths = (options.against and options.against / "cqwave", options.numcalc, options.head,
             options.picture)
    return Given(*(path and path.resolve() for path in paths))


def chosen_cases(options: argparse.Namespace) -> dict[str, Case]:
    cases = {name: CASES[name] for name in options.cases}
    if options.against and "speedup" not in cases:
        program = options.against.resolve() / "cqwave"
        cases["against"] = update_wrapper(partial(against, program=program), against)
    return cases or CASES


def take_rounds(cases: dict[str, Case], options: argparse.Namespace) -> dict[str, list[Figure]]:
    """Whole rounds follow one another, so that a slow spell spoils one value of a figure."""
    figures: dict[str, list[Figure]] = {name: [] for name in cases}
    for index in range(options.repeats):
        with tempfile.TemporaryDirectory(prefix="cqwave-benchmark-") as scratch:
            bench = Bench(Path(scratch), options.quick, index, given_files(options))
            for name, case in cases.items():
                print(f"round {index + 1} of {options.repeats}: {name}", file=sys.stderr)
                figures[name] += case(bench)
    return figures


def main() -> int:
    options = parse_options()
    cases = chosen_cases(options)
    figures = take_rounds(cases, options)
    print(f"Each figure's median, then its least to greatest. Rounds: {options.repeats}.")
    if options.quick:
        print("The sizes are reduced, so the targets do not apply.")
    missed = False
    for name, case in cases.items():
        print(f"\n{name}: {case.__doc__}")
        for summary in summarise(figures[name]):
            print(f"  {summary}")
            missed |= not summary.met
    return int(missed and not options.quick)
