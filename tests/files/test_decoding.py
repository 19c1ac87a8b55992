"""Files that are not Unicode."""

import pytest

from tests.files.samples import CLEAN
from tests.samples import read_whole
from twoitem.files.decoding import code_page_samples
from twoitem.files.table import ReadOptions

WESTERN = "Piña|Pâté|Thé|Käse|Smørrebrød|Pão|£5 box|Caffè Tiramisù Babà|Œuf|½ loaf|Baker’s|Crème Pâté Piña Smørrebrød"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[(name, "cp1252") for name in WESTERN.split("|")],
        *[
            ("Фотоаппарат", "cp1251"),
            ("デジタルカメラ", "cp932"),
            ("Φράουλες", "cp1253"),
            ("牛奶 面包 草莓 苹果", "gb18030"),
        ],
        *[("Masło Chleb żytni Śmietana Jabłka", "cp1250"), ("Čerstvé máslo", "cp1250")],
    ],
)
def test_other_code_pages_are_guessed_aloud_or_named(name, encoding):
    data = CLEAN.replace("Caméra", name).encode(encoding)
    guessed = read_whole(data, "x")
    assert guessed.scenarios[0].items[0].name == name
    assert encoding in guessed.notes[0]
    assert read_whole(data, "x", ReadOptions(encoding=encoding)).notes == []


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[("Käse", "mac-roman"), ("Crème brûlée", "mac-roman"), ("חלב", "cp1255"), ("Braškės", "cp1257")],
        *[("Masło", "cp1250"), ("Yoğurt", "cp1254"), ("草莓", "gb18030"), ("記憶卡", "big5hkscs")],
    ],
)
def test_the_right_reading_is_among_the_choices_even_where_the_guess_is_wrong(name, encoding):
    data = CLEAN.replace("Caméra", name).encode(encoding)
    (picked,) = [page for page, words in code_page_samples(data).items() if words == name]
    assert read_whole(data, "x", ReadOptions(encoding=picked)).scenarios[0].items[0].name == name
