"""What an elevator takes: which crops, at what price, and how much of them."""

from collections.abc import Sequence
from dataclasses import replace

from georoute.farm_files.crops import Crop, crops_listed
from georoute.farm_files.reading import Reading
from georoute.farm_files.rows import Row, Table, says_nothing
from georoute.farm_files.sites import Offer, Site
from georoute.farm_files.vocabulary import is_word
from georoute.wording.about_files import ColumnNote, FileNote
from georoute.wording.reason import Reason


class Offers:
    """Reads the offers of each row: its list of crops, or a column of prices for each crop."""

    def __init__(self, table: Table, reading: Reading, currency: str) -> None:
        self._table, self._reading = table, reading
        table.columns.check(["capacity", "price", "crop"], table.where)
        self._crops = list(
            dict.fromkeys(c.crop for c in table.columns.of("price", "capacity") if c.crop)
        )
        for column in table.columns.of("price"):
            if column.unit.currency not in (None, currency):
                values = {
                    "header": column.header,
                    "own": column.unit.currency,
                    "currency": currency,
                }
                reading.note_on_columns(Reason(ColumnNote.CURRENCY, **values))

    def of(self, row: Row) -> tuple[tuple[Offer, ...], float | None]:
        """The row's offers, and the capacity that they share."""
        price, capacity = self._figure(row, "price"), self._figure(row, "capacity")
        offers = []
        for crop in self._crops:
            own_price, own_capacity = (
                self._figure(row, "price", crop),
                self._figure(row, "capacity", crop),
            )
            if own_price or own_capacity is not None:  # A price of 0 means that it does not buy.
                offers.append(Offer((crop,), own_price or price, own_capacity))
        listed = () if says_nothing(row.text("crop")) else crops_listed(row.text("crop"))
        if row.text("crop"):
            self._reading.use("crop", self._table.columns.of("crop")[0])
        if listed or not self._crops or (price is not None and not offers):
            offers.append(Offer(listed, price))
        return tuple(offers), capacity

    def _figure(self, row: Row, meaning: str, crop: Crop | None = None) -> float | None:
        cell = row.cell(meaning, crop)
        if cell is None or (meaning == "capacity" and is_word(str(cell[1]), "no_limit")):
            return None
        self._reading.use(meaning, cell[0], self._table.unit_in_cell(row, meaning, crop))
        return self._table.quantity(row, meaning, crop)


def one_elevator(rows: Sequence[Site], reading: Reading) -> Site:
    """Join an elevator's rows, one for each crop. A capacity that is given once is shared."""
    capacities = [row.capacity for row in rows if row.capacity is not None]
    if len(capacities) <= 1:
        offers = tuple(offer for row in rows for offer in row.offers)
        return replace(rows[0], offers=offers, capacity=capacities[0] if capacities else None)
    if len(set(capacities)) == 1 and len(capacities) == len(rows):
        reading.notes.append(Reason(FileNote.SAME_CAPACITY, file=reading.file, name=rows[0].name))
    offers = tuple(replace(offer, capacity=row.capacity) for row in rows for offer in row.offers)
    return replace(rows[0], offers=offers, capacity=None)
