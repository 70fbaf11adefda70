"""Settle everything that a study leaves to the model."""

from dataclasses import dataclass

from fsopensees.errors import InputError
from fsopensees.layout import axes, entries, mistakes
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Study


@dataclass(frozen=True)
class Resolved:
    study: Study
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def resolve(study: Study, geometry: Geometry) -> Resolved:
    vertical = axes.vertical_axis(study, geometry)
    shaken = axes.shaken_axes(study, geometry, vertical)
    drifts, table = study.drifts.list, study.accelerations
    if not drifts or not study.dampers.list or (table and not table.list):
        raise InputError("list the drifts, dampers and accelerations")
    locations = tuple(entries.filled_location(place, study.dampers) for place in study.dampers.list)
    problems = [
        *mistakes.in_drifts(drifts, study.drifts, geometry, vertical, shaken),
        *mistakes.in_dampers(locations, study.dampers, geometry),
        *mistakes.in_failures(study.failures, locations),
    ]
    if table and table.list:
        problems += mistakes.in_accelerations(table.list, table, geometry, vertical, shaken)
        floors = tuple(entries.filled_floor(f, table) for f in entries.directed(table.list, shaken))
        table = table.model_copy(update={"list": floors})
    if problems:
        raise InputError("\n".join(problems))
    drifts = tuple(
        entries.filled_drift(drift, study.drifts, geometry, vertical)
        for drift in entries.directed(drifts, shaken)
    )
    update = {
        "model": study.model.model_copy(update={"vertical": None if vertical is None else AXES[vertical]}),
        "records": study.records.model_copy(update={"direction": tuple(AXES[axis] for axis in shaken)}),
        "drifts": study.drifts.model_copy(update={"list": drifts}),
        "dampers": study.dampers.model_copy(update={"list": locations}),
        "accelerations": table,
    }
    return Resolved(study.model_copy(update=update), (), ())
