"""Each file that the user's paths take in is read, and found to be a record, something else, or a problem."""

import statistics
from dataclasses import dataclass, field
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_RECORDS, MAX_SUITE_SAMPLES
from fsopensees.motions.folders import likeness
from fsopensees.motions.folders.folder import RECORD_SUFFIXES, Folder, survey
from fsopensees.motions.folders.found_files import FoundFile, passed_over
from fsopensees.motions.folders.records_csv import ListedRecord
from fsopensees.motions.folders.side_facts import SideFacts, side_facts
from fsopensees.motions.reading import NoNumbers, NotARecord, Options, UnreadFormat
from fsopensees.motions.record_file import RecordFile, read_file


@dataclass
class FileAttempt:
    """One file, or one listed channel. It ends with a `record`, a reason to set it `aside`, or an `error`."""

    file: FoundFile
    entry: ListedRecord | None
    options: Options
    record: RecordFile | None = None
    aside: str | None = None
    error: InputError | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.file.path.name

    def set_aside(self, reason: str) -> None:
        self.record, self.aside, self.error = None, f"{self.file.path}: {reason}", None


def sort_files(files: list[FoundFile], options: Options) -> tuple[list[FileAttempt], dict[Path, SideFacts]]:
    """The attempts, in the files' order, and the facts of each folder."""
    attempts: list[FileAttempt] = []
    folders: dict[Path, list[FileAttempt]] = {}
    records = samples = 0
    for file in files:
        for entry in file.entries or (None,):
            attempts.append(attempt := _attempt(file, entry, options))
            folders.setdefault(file.path.parent, []).append(attempt)
            if attempt.record and not attempt.record.reading.vertical:
                records, samples = records + 1, samples + len(attempt.record.reading.values)
        if records > MAX_RECORDS or samples > MAX_SUITE_SAMPLES:
            limit = f"{MAX_RECORDS:,} records" if records > MAX_RECORDS else f"{MAX_SUITE_SAMPLES:,} samples"
            raise InputError(f"the files hold over {limit}, the limit; name fewer")
    return attempts, {path: _sort_folder(path, found) for path, found in folders.items()}


def _attempt(file: FoundFile, entry: ListedRecord | None, options: Options) -> FileAttempt:
    attempt = FileAttempt(file, entry, options)
    if not file.named and (reason := passed_over(file.path)):
        attempt.set_aside(reason)
        return attempt
    try:
        attempt.options = entry.combined(options) if entry else options
        attempt.record = read_file(file.path, attempt.options)
    except InputError as error:
        attempt.error = type(error)(str(error))  # The traceback would keep the file's text in memory.
    return attempt


def _sort_folder(path: Path, attempts: list[FileAttempt]) -> SideFacts:
    read = [(attempt, attempt.record.reading) for attempt in attempts if attempt.record]
    sure = {
        a.name: reading for a, reading in read if a.entry or not likeness.never_swings(reading, len(attempts))
    }
    usual = statistics.median_high([len(reading.values) for reading in sure.values()] or [0])
    asked = {attempt.name for attempt in attempts}
    folder = survey(path, asked, sure)
    stems = {Path(name).stem.split(".acc")[0].casefold() for name in sure}
    for attempt in attempts:
        if attempt.entry:
            continue
        if attempt.name in folder.searches and attempt.file.named and not sure:
            attempt.error = InputError(
                f"{attempt.file.path}: it holds the results of a PEER search; name its folder"
            )
        elif attempt.name in folder.searches:
            attempt.set_aside("it holds the results of a PEER search")
        elif attempt.name in folder.tables and _is_side_table(attempt, folder, len(sure)):
            attempt.set_aside("it is a list about the records, and not a ground motion")
        elif attempt.record:
            _judge_series(attempt, attempt.record, folder, usual)
        elif attempt.error and not attempt.file.named:
            _judge_error(attempt, attempt.error, stems)
    records = {attempt.name: attempt.record.reading for attempt in attempts if attempt.record}
    facts = side_facts(folder, records, asked)
    for attempt in attempts:
        if attempt.record:
            _judge_direction(attempt, attempt.record, facts)
    return facts


def _is_side_table(attempt: FileAttempt, folder: Folder, records: int) -> bool:
    """A shell may have named every file, so a named one is a list too if it has a row for each record."""
    table = folder.tables[attempt.name]
    if attempt.file.named:
        return records > 0 and (table.names_files or len(table.files) <= len(folder.names))
    return (
        table.names_files or not isinstance(attempt.error, NotARecord) or isinstance(attempt.error, NoNumbers)
    )


def _judge_series(attempt: FileAttempt, record: RecordFile, folder: Folder, usual_samples: float) -> None:
    reason = None
    if likeness.never_swings(record.reading, len(folder.names)):
        reason = "its values never change sign, unlike a ground motion's"
    elif likeness.is_a_list(record.reading, folder, usual_samples):
        reason = (
            f"its {len(record.reading.values)} values are too few for a ground motion like those beside it"
        )
    elif likeness.is_other_quantity(record, folder) and not attempt.file.named:
        reason = "its name marks it as the velocity or displacement of a record beside it"
    if reason and not attempt.file.named:
        attempt.set_aside(f"{reason}; name it too if it is a record")
    elif reason and len(record.reading.values) < 50:  # A longer one is warned of with its samples.
        attempt.warnings.append(f"{reason}; check that it is a record")


def _judge_error(attempt: FileAttempt, error: InputError, record_stems: set[str]) -> None:
    path = attempt.file.path
    # A failed download leaves a page of text under the record's name.
    failed_download = isinstance(error, NoNumbers) and path.suffix.lower() in RECORD_SUFFIXES
    if isinstance(error, NotARecord) and not failed_download:
        attempt.aside, attempt.error = str(error).rsplit("; give ", 1)[0], None
    elif isinstance(error, UnreadFormat) and path.stem.split(".acc")[0].casefold() in record_stems:
        attempt.set_aside("it is another form of a record beside it")
    elif attempt.file.listing.entries and path.suffix.lower() not in RECORD_SUFFIXES:
        attempt.aside, attempt.error = str(error), None
        attempt.warnings.append("records.csv does not list it and it cannot be read, so it was left out")


def _judge_direction(attempt: FileAttempt, record: RecordFile, facts: SideFacts) -> None:
    listed = attempt.name in facts.verticals or (attempt.entry and attempt.entry.vertical)
    if not listed and not likeness.is_vertical(record, facts.folder):
        attempt.warnings += likeness.doubts_of_name(record)
        if table := facts.called_vertical.get(attempt.name):
            attempt.warnings.append(f"{table} lists it as a vertical component; check it")
    elif attempt.file.named or record.reading.channels > 1:
        attempt.warnings.append("it is a vertical component, and will shake the model horizontally")
    elif record.reading.vertical or attempt.name in facts.verticals:
        attempt.set_aside("it is a vertical component")
    else:
        attempt.set_aside("its name marks it as a vertical component; name it too if it is not one")
