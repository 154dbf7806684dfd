"""Comments that name the filters below or beside them, as numpy's savetxt and Octave write."""

from __future__ import annotations

import re

from wavesym.errors import InputError
from wavesym.tables.read.labels import is_convolution, is_filter_label


def _labels(comment: str) -> list[str]:
    """One label, or several of which one may be the index's; none if the comment is prose."""
    text = re.sub(r"^(?:columns|rows|filters|order) ?:|\(.*\)$", "", comment, flags=re.I)
    text = text.strip(" :=-[]")
    if is_filter_label(text):
        return [text]
    parts = [
        x.strip(" \"'") for x in re.split("[,;\t]" if re.search("[,;\t]", text) else " ", text)
    ]
    labels = [x for x in parts if x]
    has_index = bool(labels) and " " not in labels[0] and not is_filter_label(labels[0])
    filters = labels[has_index:]
    return labels if len(filters) > 1 and all(map(is_filter_label, filters)) else []


def labels_by_line(text: str) -> dict[int, list[str]]:
    """The labels in the comments of each line that has some. Lines count from 1.

    A lone one such as "wavelet filter" is a mere title, unless it is MATLAB's or PyWavelets'.
    """
    found, is_octave = {}, bool(re.search(r"(?m)^[#%] type: ", text))
    for n, line in enumerate(text.split("\n"), 1):
        if not (match := re.search(r"(?:[#%]+|//)(.{1,200})$", line[-300:])):
            continue
        comment = match[1].strip()
        if is_octave and re.match(r"ndims: [3-9]|type: .*(struct|cell|sparse|complex)", comment):
            raise InputError(f"line {n}: save each filter as a real vector, not as {comment!r:.40}")
        if is_octave and comment.startswith("name: "):
            found[n] = [comment.removeprefix("name: ")]
        elif labels := _labels(comment):
            found[n] = labels
    every = [label for labels in found.values() for label in labels]
    return found if is_octave or every[1:] or any(map(is_convolution, every)) else {}
