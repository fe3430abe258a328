"""Where in a user's file something stands, and what was made of the file."""

from enum import unique

from georoute.wording.reason import Kind


@unique
class Where(Kind):
    """A place in a file."""

    ROW = "{file}, row {number}"
    FEATURE = "{file}, feature {number}"
    RULE = "{file}, rule {number}"
    SHEET = "{file}, sheet {name}"
    LAYER = "{file}, {name}"
    EDITS = "your edits"


@unique
class FileNote(Kind):
    """A reading of a file that is not certain."""

    READ_AS = "{file}: the column {header!r} is read as {meaning}."
    READ_RATHER = "{file}: the column {header!r} is read as {meaning}, rather than {rival!r}."
    ONE_SHEET = "{sheet} is read, and the other sheets are not."
    TOTALS_ROW = "{row} is taken for a totals row and left out."
    BY_NAME = (
        "{file} has no lat and lon, so each row is located by its name. "
        "These columns of numbers are not read: {headers}."
    )
    LACKS = "{file} gives no {meaning}. These columns of numbers are not read: {headers}."
