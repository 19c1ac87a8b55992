"""The items' names: each is spelt one way, and has its size or other variant if a column gives that."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from twoitem.errors import option
from twoitem.files.table import name_key
from twoitem.shop.sales.reading.choices import ReaderChoices, Report
from twoitem.shop.sales.reading.columns import SalesColumn, side_by_side
from twoitem.shop.sales.reading.sales_table import written
from twoitem.shop.sales.wording import variant_name


def spelling_key(name: str) -> str:
    """Names that differ only in case, spacing or a full stop are one name, as "Dairy Ltd." and "dairy ltd" are."""
    return name_key(name).rstrip(".")


def spelt_one_way(column: SalesColumn, report: Report) -> SalesColumn:
    """Join the spellings of each name under the commonest."""
    spellings = [written(value) for value in column.values]
    keys = list(map(spelling_key, spellings))
    commonest: dict[str, str] = {}
    for code in np.argsort(-np.bincount(column.codes), kind="stable").tolist():
        commonest.setdefault(keys[code], spellings[code])
    merged = [commonest[key] for key in keys]
    if changed := [(old, new) for old, new in zip(spellings, merged, strict=True) if old != new]:
        report.note("Spellings of one name were joined, such as {!r} with {!r}.".format(*changed[0]))
    return column.changed(merged)


def with_variants(
    item: SalesColumn, variants: Sequence[SalesColumn], choices: ReaderChoices, report: Report
) -> SalesColumn:
    """Make an item of each variant. Where its name is in doubt, the item table's is taken."""
    joined = side_by_side([item, *(spelt_one_way(each, report) for each in variants)])
    bare, options = [each[0] for each in joined.values], [each[1:] for each in joined.values]
    counts, listed, names = Counter(bare), choices.listed, []
    for name, own in zip(bare, options, strict=True):
        full, alone = variant_name(name, own, alone=False), counts[name] == 1
        if spelling_key(full) in listed:
            names.append(full)
        elif spelling_key(name) in listed:
            names.append(name if alone else variant_name(name, own, alone=True))
        else:
            names.append(variant_name(name, own, alone))
    matched = {name for name, full in zip(bare, names, strict=True) if spelling_key(full) in listed}
    if whole := [name for name in counts if name not in matched and spelling_key(name) in listed]:
        some = " and ".join([repr(full) for name, full in zip(bare, names, strict=True) if name == whole[0]][:2])
        report.before_ordering["variant"] = (
            f"The item table lists {whole[0]!r}, but the sales have {some}. "
            f'List each of them, or add them up by choosing "" as the column of variants{option("variant")}.'
        )
    if names != bare:
        report.note(f"Each variant in {variants[0].name!r} is an item. You can add them up{option('variant')}.")
    return joined.changed(names)
