"""Strong scaling: a table and a picture of speed-up, efficiency, serial fraction and phases."""
import argparse
import os
import re
import shlex
import sys
from pathlib import Path
from typing import Sequence

from .. import launch
from ..pictures import style
from ..pictures.command import FORMATS, Parser
from ..pictures.stored import BadInput
from . import report, series

PREDICTED_RANKS = [4**power for power in range(7)]


def rank_counts(text: str) -> list[int]:
    if not re.fullmatch(r"[1-9]\d*([, ]+[1-9]\d*)*", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of rank counts, such as 1,2,4")
    return sorted(set(map(int, re.split("[, ]+", text))))


def core_count() -> int:
    """The threads of one core count once."""
    threads = os.sched_getaffinity(0)
    lists = (f"/sys/devices/system/cpu/cpu{i}/topology/thread_siblings_list" for i in threads)
    try:
        return len({Path(name).read_text() for name in lists})
    except OSError:
        return len(threads)


def default_program() -> str:
    """The one that was built or installed with this tool, or else the one on the PATH."""
    places = [launch.build_directory(), Path(sys.argv[0]).resolve().parent]
    return next((str(p / "cqwave") for p in places if (p / "cqwave").is_file()), "cqwave")


def new_parser() -> Parser:
    parser = Parser(description=__doc__)
    modes = parser.add_subparsers(dest="mode", required=True)
    run = modes.add_parser("run", help="time a deck on several rank counts, here")
    collect = modes.add_parser("collect", help="read finished results, as from jobs/scaling")
    predict = modes.add_parser("predict", help="carry the model of `cqwave check` to 4096 ranks")
    for mode, ranks in (run, "powers of 2 up to the cores"), (predict, "powers of 4 up to 4096"):
        mode.add_argument("deck", type=Path, metavar="DECK")
        mode.add_argument("--ranks", type=rank_counts, metavar="LIST", help=f"1,2,4 ({ranks})")
        mode.add_argument("--set", action="append", default=[], metavar="SECTION.KEY=VALUE",
                          help="override a key of the deck; may repeat")
        mode.add_argument("--program", default=default_program(), help="(%(default)s)")
    run.add_argument("folder", type=Path, metavar="FOLDER", help="gets ranks-P.h5, replacing any")
    run.add_argument("--launcher", type=shlex.split, default="mpirun --oversubscribe -n",
                     metavar="COMMAND", help="is followed by the rank count (%(default)s)")
    collect.add_argument("results", type=Path, nargs="+", metavar="FOLDER|RESULT.h5")
    predict.add_argument("--mem-per-rank", default="4G", metavar="SIZE", help="(%(default)s)")
    for mode in run, collect, predict:
        mode.add_argument("-o", "--output", type=Path, default=Path("scaling.png"), metavar="FILE",
                          help="the picture (%(default)s)")
    return parser


def program_command(options: argparse.Namespace, verb: str) -> list[object]:
    return [options.program, verb, options.deck, *(f"--set={text}" for text in options.set)]


def measure(options: argparse.Namespace) -> list[Path]:
    cores = core_count()
    counts = options.ranks or [2**power for power in range(cores.bit_length())]
    if counts[-1] > cores and "--oversubscribe" in options.launcher:
        print(f"warning: {counts[-1]} ranks will share this machine's {cores} cores",
              file=sys.stderr)
    try:
        options.folder.mkdir(parents=True, exist_ok=True)
    except OSError as cause:
        raise BadInput(f"cannot make the folder {options.folder}: {cause.strerror}") from cause
    results = [options.folder / f"ranks-{ranks}.h5" for ranks in counts]
    for ranks, result in zip(counts, results):
        print(f"running {result}", file=sys.stderr)
        series.execute([*options.launcher, ranks, *program_command(options, "run"), "-o", result,
                        "--force", "--quiet"])
    return results


def curves_of(options: argparse.Namespace) -> report.Curves:
    if options.mode != "predict":
        results = measure(options) if options.mode == "run" else options.results
        return {"measured": series.collect(results)}
    check = [*program_command(options, "check"), "--mem-per-rank", options.mem_per_rank]
    model = series.Model(check)
    timings = [model.predict(ranks, 1) for ranks in options.ranks or PREDICTED_RANKS]
    return {"predicted, transform_ranks = 1": timings,
            "predicted, transform_ranks = ranks": list(map(model.spread_transform, timings))}


def study(options: argparse.Namespace) -> None:
    picture = options.output
    if picture.suffix.lower() not in FORMATS:
        raise BadInput(f"{picture}: the name must end in {' or '.join(FORMATS)}")
    made_by_run = options.mode == "run" and picture.parent == options.folder
    if not picture.parent.is_dir() and not made_by_run:
        raise BadInput(f"cannot write {picture}: no directory {picture.parent}")
    curves = curves_of(options)
    predicted = options.mode == "predict"
    heading = "A prediction, not a measurement" if predicted else "Strong scaling"
    title = f"{heading}: {next(iter(curves.values()))[0].problem}"
    tables = (f"\nSeconds, {name}:\n\n{report.table(curves[name])}\n" for name in curves)
    sys.stdout.write(f"{title}\n{''.join(tables)}")
    style.save(report.figure_of(curves, title, predicted), picture)


def main(words: Sequence[str]) -> int:
    try:
        study(new_parser().parse_args(words))
    except (BadInput, series.RunFailed) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    return 0
