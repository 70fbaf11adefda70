"""The files of a result."""

from fsopensees.findings.schema import Findings
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.report import verdict
from fsopensees.storage import folder as results
from fsopensees.storage.folder import ResultFolder
from fsopensees.storage.review_tables import REVIEW_FILES, review_files
from fsopensees.storage.schedule import schedule_bytes


def exports(findings: Findings) -> dict[str, str]:
    dampers = [
        Damper(
            d.name,
            d.nodes,
            d.axis,
            d.c,
            d.alpha,
            d.brace_stiffness,
            f"{d.devices} x {d.model}" if d.model else "",
        )
        for d in findings.dampers
    ]
    remark = "" if findings.passed else verdict.headline(findings)
    writers = {results.PYTHON: python_export, results.TCL: tcl_export}
    damping = findings.assumed_rayleigh, findings.building.damping
    return {name: write(dampers, str(findings.units), remark, *damping) for name, write in writers.items()}


def save(folder: ResultFolder, findings: Findings, *, report: bool) -> Findings:
    return folder.save(*_files(findings, report, folder.users_files()))


def update(folder: ResultFolder, findings: Findings) -> Findings:
    """Store a new validation. Files that the user has edited stay as they are, and no report is added."""
    edited = folder.users_files()
    report = results.REPORT not in edited and (folder.path / results.REPORT).exists()
    findings, files = _files(findings, report, edited)
    return folder.save(findings, {name: content for name, content in files.items() if name not in edited})


def _files(findings: Findings, report: bool, users: list[str]) -> tuple[Findings, dict[str, bytes]]:
    """A user's file with the name of one of the review's tables stays, and costs only that table."""
    tables = review_files(findings)
    kept = [
        f"{name} is a file of your own, or has been edited, so it was left as it is and does NOT show this "
        "result. Move it and run the command again."
        for name in users
        if name in REVIEW_FILES
    ]
    findings = findings.model_copy(update={"warnings": tuple(dict.fromkeys([*findings.warnings, *kept]))})
    files = {name: text.encode() for name, text in exports(findings).items()}
    files |= {results.SCHEDULE: schedule_bytes(findings)} | {n: tables[n] for n in tables if n not in users}
    return findings, files | {results.REPORT: _page(findings)} if report else files


def _page(findings: Findings) -> bytes:
    from fsopensees.report.page import page  # matplotlib is slow to import

    return page(findings).encode()
