"""The commands: arguments, messages and exit codes."""

import json
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from fsopensees import layout, workflow
from fsopensees.checks.chosen_case import CaseChoice
from fsopensees.cli import comparing, first_study, terminal
from fsopensees.cli.inspection import inspection
from fsopensees.errors import AnalysisError, FsopenseesError, InputError
from fsopensees.findings.quantities import counted
from fsopensees.findings.schema import Findings
from fsopensees.motions import read_records
from fsopensees.report import summary
from fsopensees.report import sweep as swept
from fsopensees.storage import deliverables, history_csv
from fsopensees.storage import folder as results
from fsopensees.storage.given import Schedule
from fsopensees.storage.sweep_folder import PAGE, TABLE, SweepFolder
from fsopensees.study.request import Request, request
from fsopensees.study.varying import Variants, parsed
from fsopensees.text import resolve_path
from fsopensees.verification.runner import Runner
from fsopensees.versions import version

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

Study = Annotated[Path, Argument(help="The study file.")]
Out = Annotated[Path, Option(help="The folder to write the result into.")]
Records = Annotated[
    list[str] | None, Option(help="A file, folder or glob in place of the study's; may repeat.")
]
NoValidate = Annotated[bool, Option("--no-validate", help="Do not run OpenSees on the design.")]
NoReport = Annotated[bool, Option("--no-report", help="Do not write report.html.")]
Jobs = Annotated[int | None, Option(min=1, help="OpenSees histories at a time; by default one a core.")]
Scheduler = Annotated[str | None, Option(help="The address of a Dask scheduler to run OpenSees on.")]
Basic = Annotated[bool, Option("--basic", help="Ignore the failures.")]
Method = Annotated[str, Option(help="exact, or paper for the method of Pollini (2020).")]
NearResult = Annotated[Path | None, Option(help="An earlier result, whose layout is kept for up to 2% more.")]
Verbose = Annotated[bool, Option("--verbose", help="Print the whole verdict, and the notes.")]
Json = Annotated[bool, Option("--json", help="Print JSON alone.")]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"fsopensees {version('fsopensees')}")
        raise typer.Exit


@app.callback()
def commands(
    _: Annotated[
        bool, Option("--version", is_eager=True, callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Fail-safe design of fluid viscous dampers for OpenSees models.

    Exit codes: 0 within limits; 1 limits not met, or OpenSees disagrees; 2 bad input.
    """


@app.command()
def demo(
    out: Out = Path("fsopensees-demo"),
    no_validate: NoValidate = False,
    no_report: NoReport = False,
    verbose: Verbose = False,
) -> None:
    """Design, validate and report the asymmetric frame, on synthetic records."""
    design(
        first_study.example_path("asymmetric"),
        out,
        no_validate=no_validate,
        no_report=no_report,
        verbose=verbose,
    )


@app.command()
def init(
    folder: Annotated[Path, Argument(help="Where to write study.toml.")],
    example: Annotated[str | None, Option(help=f"One of {', '.join(first_study.EXAMPLES)}.")] = None,
    model: Annotated[Path | None, Option(help="Your OpenSees script, in Python or Tcl.")] = None,
    units: Annotated[str | None, Option(help="Its units, such as kN-m or kip-in.")] = None,
    limit_ratio: Annotated[
        float | None, Option(help="The drift limit over the story's height, such as 0.01.")
    ] = None,
    direction: Annotated[
        list[str] | None, Option(help="The axis of shaking, for a 3-D model; may repeat.")
    ] = None,
    function: Annotated[str | None, Option(help="A function of the script that builds the model.")] = None,
    vertical: Annotated[str | None, Option(help="The vertical axis, where it cannot be found.")] = None,
    timeout: Annotated[float, Option(help="Seconds that the script may take to build the model.")] = 60.0,
    limit: Annotated[float | None, Option(help="The drift limit as a length, in place of a ratio.")] = None,
) -> None:
    """Start a study, from an example or from your own model."""
    path = folder / first_study.STUDY
    if example and not (model or units or limit_ratio or limit or direction or function or vertical):
        first_study.copy_example(folder, example)
        print(f'Wrote {path}. Next: fsopensees design "{path}" --out "{folder / "result"}"')
    elif model and units and (limit_ratio is None) != (limit is None) and not example:
        table = {
            "script": model,
            "function": function,
            "units": units,
            "vertical": vertical,
            "timeout": timeout,
        }
        drifts = {"limit_ratio": limit_ratio} if limit is None else {"limit": limit}
        tables = {"model": table, "records": {"direction": direction or []}, "drifts": drifts}
        with terminal.progress() as reporter:
            first = first_study.study_from_model(folder, tables, reporter)
        terminal.say(summary.remarks(first.notes, first.warnings))
        if first.blanks:
            print(f'Wrote {path}, which is not complete. Where it says "{layout.FILL_IN}", give:')
            print(*(f"  {key}: {what}." for key, what in first.blanks.items()), sep="\n")
        else:
            drift_count, location_count = len(first.study.drift_list), len(first.study.locations)
            print(f"Wrote {path}, with {drift_count} drifts and {location_count} damper locations.")
        print(f'Check them, and then: fsopensees design "{path}" --records PATH --out "{folder / "result"}"')
    else:
        raise InputError(
            "give --example NAME alone, or --model SCRIPT with --units and --limit-ratio (or --limit)"
        )


@app.command()
def inspect(study: Study, records: Records = None, as_json: Json = False) -> None:
    """Show the periods, mass, drifts and locations of a study, and its drifts without dampers."""
    with terminal.progress() as reporter:
        found = inspection(_request(study, records), reporter)
    print(json.dumps(found, indent=1) if as_json else summary.inspection(found))
    terminal.say(summary.remarks(found["notes"], found["warnings"]))


@app.command()
def design(
    study: Study,
    out: Out,
    records: Records = None,
    basic: Basic = False,
    method: Method = "exact",
    near: NearResult = None,
    no_validate: NoValidate = False,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    verbose: Verbose = False,
) -> None:
    """Find the least damping, or the least price, that meets the limits even when dampers fail."""

    def work(runner: Runner) -> Findings:
        options = _options(basic, method, near, no_validate, no_report)
        return workflow.design(_request(study, records), runner, options)

    _write(out, no_report, Runner(jobs, scheduler), work, verbose)


@app.command()
def sweep(
    study: Study,
    vary: Annotated[
        list[str], Option(help="A key and its values, such as drifts.limit_ratio=0.015,0.02; at most twice.")
    ],
    out: Annotated[Path, Option(help="The folder for the table, the curve and each point's result.")],
    records: Records = None,
    basic: Basic = False,
    method: Method = "exact",
    near: NearResult = None,
    no_validate: NoValidate = False,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Design for several values of one or two keys, and draw the curve. A stopped sweep resumes."""
    variants = Variants.of(study, {"records": records or None}, parsed(vary))
    options = _options(basic, method, near, no_validate, no_report)
    with SweepFolder.at(out, variants, not no_report) as folder, terminal.progress() as reporter:
        points = workflow.sweep(variants, Runner(jobs, scheduler, reporter), options, folder)
    print(swept.text(points))
    terminal.say(summary.remarks((), swept.shared_warnings(points)))
    print(f"Saved in {out}: {TABLE}, {PAGE}, and each point's result with its own warnings")
    raise typer.Exit(0 if any(p.passed for p in points) and all(p.findings for p in points) else 1)


@app.command()
def check(
    study: Study,
    schedule: Annotated[Path, Argument(help="A CSV file with the columns name and c.")],
    out: Out,
    records: Records = None,
    no_validate: NoValidate = False,
    no_report: NoReport = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    verbose: Verbose = False,
) -> None:
    """Check a given design in every scenario and record."""

    def work(runner: Runner) -> Findings:
        return workflow.check(
            _request(study, records), Schedule.of(schedule), runner, validate=not no_validate
        )

    _write(out, no_report, Runner(jobs, scheduler), work, verbose)


@app.command()
def validate(
    folder: Annotated[Path, Argument(help="A folder that design or check wrote.")],
    every_case: Annotated[
        bool, Option("--all", help="Run every distinct case; an interrupted run resumes.")
    ] = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    verbose: Verbose = False,
) -> None:
    """Run OpenSees on a saved result."""
    with terminal.progress() as reporter:
        found = workflow.revalidate(folder, Runner(jobs, scheduler, reporter), every_case=every_case)
    _finish(found, folder, verbose)


@app.command()
def history(
    folder: Annotated[Path, Argument(help="A folder that design or check wrote.")],
    out: Annotated[Path, Option(help="The CSV file to write.")] = Path(history_csv.NAME),
    record: Annotated[str | None, Option(help="A record's name; by default the one that governs.")] = None,
    lost: Annotated[list[str] | None, Option(help="A damper that fails; may repeat.")] = None,
    at: Annotated[
        float | None, Option(help="The time of the failure, in seconds of the whole record.")
    ] = None,
    remaining: Annotated[float | None, Option(help="The share that each lost damper keeps.")] = None,
    factor: Annotated[float | None, Option(help="A property factor on every damper.")] = None,
    level: Annotated[str | None, Option(help="The name of a hazard level.")] = None,
    engine: Annotated[bool, Option("--engine", help="Use the engine, and not OpenSees.")] = False,
) -> None:
    """Write one case of a saved result in time; by default the one that governs."""
    choice, path = (
        CaseChoice(record, level, tuple(lost or ()), remaining, factor, at),
        history_csv.free_place(out),
    )
    with terminal.progress() as reporter:
        runner = None if engine else Runner(1, None, reporter)
        found = workflow.history(results.load(folder), results.folder_of(folder), choice, runner)
    done = "Replaced the history in" if path.exists() else "Saved"
    history_csv.write_history(path, found)
    terminal.say(summary.remarks((), found.warnings))
    print(f"{done} {path}: {found.case}, from {'the engine' if engine else 'OpenSees'}.")


@app.command()
def compare(
    folders: Annotated[list[Path], Argument(help="Two or more folders that design or check wrote.")],
    out: Annotated[
        Path | None, Option(help=f"Also write a page: an .html file, or a folder for {comparing.PAGE}.")
    ] = None,
    units: Annotated[str | None, Option(help="Such as kN-m; by default those of the first result.")] = None,
) -> None:
    """Set saved results side by side."""
    found = comparing.comparison(folders, units)
    saved = [f"Saved {comparing.write_page(found, out)}"] if out else []
    print(found.text(), *saved, sep="\n\n")


@app.command()
def records(
    paths: Annotated[list[str], Argument(help="Files, folders or globs.")],
    dt: Annotated[float | None, Option(help="The time step in seconds, for files that state none.")] = None,
    units: Annotated[str | None, Option(help="Such as g or cm/s2, for files that state none.")] = None,
    column: Annotated[int | None, Option(help="A table's column or a file's channel, from 1.")] = None,
    as_json: Json = False,
) -> None:
    """Show how records are read."""
    suite = read_records([resolve_path(Path(), path) for path in paths], dt=dt, units=units, column=column)
    keys = ("name", "format", "dt", "samples", "duration", "pga", "units", "scale")
    found = [{key: getattr(motion, key) for key in keys} for motion in suite.motions]
    print(json.dumps(found, indent=1) if as_json else summary.records(found))
    terminal.say(summary.remarks(suite.notes, suite.warnings))


def main() -> None:
    terminal.prepare_streams()
    try:
        app(prog_name="fsopensees")
    except (FsopenseesError, OSError, MemoryError) as error:
        terminal.say(
            f"error: {str(error) or 'the computer ran out of memory; use fewer records or locations'}"
        )
        sys.exit(1 if isinstance(error, AnalysisError) else 2)


def _request(study: Path, records: list[str] | None) -> Request:
    return request(study, {"records": records or None})


def _options(
    basic: bool, method: str, near: Path | None, no_validate: bool, no_report: bool
) -> workflow.DesignOptions:
    return workflow.DesignOptions(
        basic, method, not no_validate, not no_report, results.load(near) if near else None
    )


def _write(
    out: Path, no_report: bool, runner: Runner, work: Callable[[Runner], Findings], verbose: bool
) -> None:
    """A folder that is busy or taken is refused before the work, so that none of it is lost."""
    with results.claimed(out) as folder, terminal.progress() as reporter:
        folder.check_free([name for name in results.OUTPUTS if not (no_report and name == results.REPORT)])
        found = work(replace(runner, reporter=reporter))
        reporter.status("writing the result")
        found = deliverables.save(folder, found, report=not no_report)
    _finish(found, out, verbose)


def _finish(found: Findings, folder: Path, verbose: bool) -> None:
    print(summary.summary(found, verbose))
    terminal.say(summary.remarks(found.notes * verbose, found.warnings))
    if found.notes and not verbose:
        where = results.REPORT if results.REPORT in found.outputs else results.RESULT
        terminal.say(f"{where} has the rest, with {counted(len(found.notes), 'note')}; --verbose prints it.")
    print(f"Saved in {folder}: {', '.join([results.RESULT, *sorted(found.outputs)])}")
    raise typer.Exit(0 if found.passed else 1)
