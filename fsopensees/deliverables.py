"""The files of a result."""

from pathlib import Path

from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.report import verdict
from fsopensees.results import folder as results
from fsopensees.results.findings import Findings
from fsopensees.results.schedule import schedule_bytes


def exports(findings: Findings) -> dict[str, str]:
    dampers = [Damper(d.name, d.nodes, d.axis, d.c, d.alpha, d.brace_stiffness) for d in findings.dampers]
    remark = "" if findings.passed else verdict.headline(findings)
    writers = {results.PYTHON: python_export, results.TCL: tcl_export}
    return {name: write(dampers, str(findings.units), remark) for name, write in writers.items()}


def save(folder: Path, findings: Findings, *, report: bool) -> Findings:
    files = {name: text.encode() for name, text in exports(findings).items()}
    files[results.SCHEDULE] = schedule_bytes(findings)
    if report:
        files[results.REPORT] = _page(findings)
    return results.save(folder, findings, files)


def update(folder: Path, findings: Findings) -> Findings:
    """Store a new validation. Files that the user has edited or removed are left as they are."""
    edited = results.users_files(folder, results.OUTPUTS)
    ours = [name for name in findings.outputs if name not in edited and (folder / name).exists()]
    files = {name: text.encode() for name, text in exports(findings).items()} | {
        results.SCHEDULE: schedule_bytes(findings)
    }
    if results.REPORT in ours:
        files[results.REPORT] = _page(findings)
    return results.save(folder, findings, {name: files[name] for name in ours if name in files}, kept=edited)


def _page(findings: Findings) -> bytes:
    from fsopensees.report.page import page  # matplotlib is slow to import

    return page(findings).encode()
