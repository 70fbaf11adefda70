"""The files of a result."""

from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.report import verdict
from fsopensees.results import folder as results
from fsopensees.results.findings import Findings
from fsopensees.results.folder import ResultFolder
from fsopensees.results.schedule import schedule_bytes


def exports(findings: Findings) -> dict[str, str]:
    dampers = [Damper(d.name, d.nodes, d.axis, d.c, d.alpha, d.brace_stiffness) for d in findings.dampers]
    remark = "" if findings.passed else verdict.headline(findings)
    writers = {results.PYTHON: python_export, results.TCL: tcl_export}
    damping = findings.assumed_rayleigh, findings.building.damping
    return {name: write(dampers, str(findings.units), remark, *damping) for name, write in writers.items()}


def save(folder: ResultFolder, findings: Findings, *, report: bool) -> Findings:
    return folder.save(findings, _files(findings, report))


def update(folder: ResultFolder, findings: Findings) -> Findings:
    """Store a new validation. Files that the user has edited stay as they are, and no report is added."""
    edited = folder.users_files()
    files = _files(findings, results.REPORT not in edited and (folder.path / results.REPORT).exists())
    return folder.save(findings, {name: content for name, content in files.items() if name not in edited})


def _files(findings: Findings, report: bool) -> dict[str, bytes]:
    files = {name: text.encode() for name, text in exports(findings).items()}
    files[results.SCHEDULE] = schedule_bytes(findings)
    return files | {results.REPORT: _page(findings)} if report else files


def _page(findings: Findings) -> bytes:
    from fsopensees.report.page import page  # matplotlib is slow to import

    return page(findings).encode()
