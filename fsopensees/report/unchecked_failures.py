"""Failures that a reader would take to be covered, and that the study did not ask for."""

from collections.abc import Iterator

from fsopensees.findings.schema import Findings
from fsopensees.wording import listing


def unchecked_failures(findings: Findings) -> Iterator[str]:
    """Fewer failures are not always milder: the dampers that remain may each take a larger force."""
    if not findings.has_failures:
        yield "the failure of any damper"
        return
    failures = findings.study.failures
    counted = [(f.count, f.remaining) for f in failures if f.count]
    for count in range(1, max((n for n, _ in counted), default=0)):
        severest = min(left for n, left in counted if n > count)
        if not any(n == count and left <= severest for n, left in counted):
            what = "a single damper" if count == 1 else f"exactly {count} dampers"
            milder = any(n == count for n, _ in counted)
            state = (
                "the failure" if not milder else f"a fall to {100 * severest:g}%" if severest else "the loss"
            )
            yield f"{state} of {what}, which can give larger forces"
    if not counted:
        alone = {f.dampers[0] for f in failures if f.dampers and len(set(f.dampers)) == 1}
        if names := [f'"{d.name}"' for d in findings.dampers if d.c and d.name not in alone]:
            yield f"the single failure of {listing(names, 8)}"
    if all(f.remaining for f in failures):
        yield "the complete loss of a damper"
