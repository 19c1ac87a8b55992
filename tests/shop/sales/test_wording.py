import pytest

from twoitem.shop.sales.wording import variant_name


@pytest.mark.parametrize(
    ("item", "options", "alone", "name"),
    [
        ("Jam", ["Small"], True, "Jam - Small"),
        ("Shirt", ["Red", "", "Large"], False, "Shirt - Red / Large"),
        ("Jam", ["Regular"], True, "Jam"),
        ("Jam", ["Regular"], False, "Jam - Regular"),
        ("Jam", ["Default Title"], False, "Jam"),
        ("Jam - Small", ["small"], False, "Jam - Small"),
        ("Beans", ["S"], False, "Beans - S"),
    ],
)
def test_a_variant_has_one_name(item, options, alone, name):
    assert variant_name(item, options, alone) == name
