"""Whether a series of numbers is a horizontal ground motion, by its content and by its neighbours."""

import re

import numpy as np

from fsopensees.motions.components import VERTICAL, vertical_among, vertical_in_name
from fsopensees.motions.folders.folder import Folder
from fsopensees.motions.reading import Reading
from fsopensees.motions.record_file import RecordFile
from fsopensees.text import fold_name

_OTHER_QUANTITY = re.compile(r"(?i)(?<![a-z])(?:vt2|dt2|vel|velocity|disp?|displacement)(?![a-z])")
_LAST_WORD = r"(?i)[-_. ](?:{})(?:\.\w+)?$"


def never_swings(reading: Reading, files: int) -> bool:
    """Ground motion goes both ways about zero, or, with a recorder's offset, smoothly about its mean.

    A list may seem to do the second, but has no more values than there are `files`.
    """
    values = reading.values
    if (reading.dt and reading.units) or values.min() < 0 < values.max() or not values.any():
        return False
    about_mean = values - values.mean()
    crossings = np.count_nonzero(np.diff(about_mean > 0))
    smooth = about_mean[1:] @ about_mean[:-1] > 0.5 * about_mean @ about_mean
    return len(values) <= max(100, files) or not (crossings >= 10 and smooth and len(np.unique(values)) > 20)


def is_a_list(reading: Reading, folder: Folder, usual_samples: float) -> bool:
    """Whether it is short enough to hold a value for each file, beside records that are far longer."""
    samples = len(reading.values)
    return not reading.dt and samples <= max(len(folder.names), 20) and 10 * samples <= usual_samples


def is_vertical(file: RecordFile, folder: Folder) -> bool:
    """What the file says of itself comes before its name. One name cannot speak for several channels."""
    if file.reading.vertical is not None or file.reading.channels > 1:
        return bool(file.reading.vertical)
    return vertical_in_name(file.path.name) or vertical_among(file.path.name, folder.horizontal_names)


def is_other_quantity(file: RecordFile, folder: Folder) -> bool:
    """As mill_vel.txt is beside mill_acc.txt, where neither states a unit."""
    siblings = {_OTHER_QUANTITY.sub(word, file.path.name) for word in ("acc", "accel", "acceleration", "at2")}
    return not file.reading.units and any(
        name != file.path.name and fold_name(name) in folder.known for name in siblings
    )


def doubts_of_name(file: RecordFile) -> list[str]:
    """For a file that is taken as a horizontal acceleration."""
    reading, name = file.reading, file.path.name
    terse = reading.vertical is None and re.search(_LAST_WORD.format("v|z|ver|dn"), name)
    other = not reading.units and re.search(_LAST_WORD.format(_OTHER_QUANTITY.pattern[4:]), name)
    if other or (reading.channels == 1 and (terse or vertical_in_name(name))):
        return ["its name suggests that it is not a horizontal acceleration; check it"]
    folder = file.path.absolute().parent.name
    if reading.vertical is None and re.fullmatch(
        rf"(?i)(?:{VERTICAL})s?(?:[ _-](?:comp|rec|acc)\w*)?", folder
    ):
        return [f'its folder is called "{folder}"; check that it is not a vertical component']
    return []
