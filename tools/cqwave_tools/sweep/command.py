"""Runs seeded random disks, balls, sectors and screens, and judges each against its exact fields.

The status is 1 after a silent miss, a low estimate or a failure, or if over 2% of the cases
warn falsely or are slow. CQWAVE_BUILD names the build directory; the default is build/.
"""
import argparse
import math
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Sequence, TextIO

from .. import decks, launch
from . import cases, report, runs
from .reference import Reference
from .verdicts import Verdict, passes

WORDS = """The words of a description: 2d 3d; exterior interior; soft hard impedance; mfs galerkin;
spectral bdf2 trapezoidal radau2 radau3; modified standard; nosteps coarse notolerance;
plane point; onwall nearwall (a source within 0.1 radii); long; remote (20 radii or more from the
origin); far noprobes snapshots. With general walls also: lined (with mass or stiffness); fluid;
flesh liquid bubble steel; inside (a probe in the body); piston; ground (under a half disk).
With corners: sector; mixed (one of its walls differs); slit (a round room with a radial screen);
screen; barrier (a screen on the ground)."""


def whole(text: str) -> int:
    if not re.fullmatch(r"\d+", text.strip()):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number")
    return int(text)


def positive(text: str) -> int:
    if whole(text) == 0:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive time")
    return float(text)


def case_numbers(text: str) -> list[int]:
    return list(dict.fromkeys(map(whole, text.split(","))))


def setting(text: str) -> tuple[str, str]:
    """Of a section that says how to solve, since the exact fields must stay those of the case."""
    if not (match := re.fullmatch(r"((?:space|parallel)\.\w+)=(.+)", text)):
        raise argparse.ArgumentTypeError(f"'{text}' is not space.KEY=VALUE or parallel.KEY=VALUE")
    return match[1], match[2]


def new_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, epilog=WORDS)
    add = parser.add_argument
    add("--cases", type=positive, default=1000, metavar="N", help="how many (%(default)s)")
    add("--first", type=whole, default=0, metavar="K", help="the first number (%(default)s)")
    family = parser.add_mutually_exclusive_group().add_argument
    family("--walls", action="store_const", dest="family", const=cases.FIRST_GENERAL, default=0,
           help="count from %(const)s, where the cases with general walls begin")
    family("--corners", action="store_const", dest="family", const=cases.FIRST_CORNER,
           help="count from %(const)s, where the sectors and screens begin")
    add("--only", type=case_numbers, metavar="n,n,...", help="these cases instead")
    add("--where", nargs="+", action="extend", default=[], metavar="TEXT",
        help="keep those of the cases that have all these words; '!word' excludes")
    add("--set", type=setting, action="append", default=[], metavar="SECTION.KEY=VALUE",
        help="for every run, as in --where galerkin --set space.solver=compressed; may repeat")
    add("--jobs", type=positive, default=2, metavar="J", help="runs at a time (%(default)s)")
    add("--ranks", type=positive, default=1, metavar="R", help="of each run (%(default)s)")
    add("--limit", type=seconds, default=runs.DEFAULT_LIMIT, metavar="SECONDS",
        help="end a run after this, and count it as slow (%(default)s)")
    add("--log", default=os.devnull, metavar="FILE", help="write a line of JSON as each case ends")
    add("--verbose", action="store_true", help="print every case, not only the faulty ones")
    add("--deck", type=whole, metavar="n", help="print this case's deck, and run nothing")
    return parser


def deck_text(number: int, settings: decks.Settings | None = None) -> str:
    case = cases.draw(number)
    deck = decks.changed(Reference(case).trusted_deck(), settings or {})
    return f"# Case {number}: {case.description}\n{decks.text(deck)}"


def sweep(numbers: Sequence[int], options: argparse.Namespace, log: TextIO) -> int:
    verdicts: list[Verdict] = []
    interrupted = False
    print(report.HEADING, flush=True)
    pool = ThreadPoolExecutor(options.jobs)
    try:
        jobs = [pool.submit(runs.judge, n, options.ranks, options.limit, dict(options.set))
                for n in numbers]
        for job in as_completed(jobs):
            verdict = job.result()
            verdicts.append(verdict)
            print(report.record(verdict), file=log, flush=True)
            if verdict.faults or options.verbose:
                print(report.line(verdict), flush=True)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        pool.shutdown(cancel_futures=True)
    if verdicts:
        print(f"\n{report.totals(verdicts)}")
    return 130 if interrupted else 0 if passes(verdicts) else 1


def main(words: Sequence[str]) -> int:
    parser = new_parser()
    options = parser.parse_args(words)
    if options.deck is not None:
        sys.stdout.write(deck_text(options.deck, dict(options.set)))
        return 0
    for word in " ".join(options.where).lower().split():
        if word.lstrip("!") not in re.findall(r"\w+", WORDS):
            parser.error(f"no description has the word '{word}'. {WORDS}")
    first = options.first + options.family
    numbers = options.only or range(first, first + options.cases)
    kept = [n for n in numbers if not options.where or cases.draw(n).matches(options.where)]
    if not kept:
        parser.error("none of the cases has these words")
    program = launch.build_directory() / "cqwave"
    if not program.is_file():
        parser.error(f"there is no {program}; build it, or set CQWAVE_BUILD")
    try:
        log = open(options.log, "w", encoding="utf-8")
    except OSError as cause:
        parser.error(f"cannot write {options.log}: {cause.strerror}")
    with log:
        return sweep(kept, options, log)
