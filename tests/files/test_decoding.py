"""Files that are not Unicode."""

import pytest

from tests.files.samples import CLEAN
from tests.samples import read_whole
from twoitem import TwoItemError
from twoitem.files.decoding import code_page_samples, decode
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


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Käse,Brötchen,Müsli,Milch,Weißbrot,Äpfel", "cp1252"),
        ("Caffè,Tiramisù,Pane,Babà,Ragù", "cp1252"),
        ("Молоко,Хлеб,Сыр,Масло,Яблоки", "cp1251"),
        ("牛乳,食パン,いちご,りんご,おにぎり", "cp932"),
        ("Γάλα,Ψωμί,Φράουλες,Τυρί,Μήλα", "cp1253"),
        ("Yoğurt,Süt,Ekmek,Çilek,Şeker,Kaşar peyniri,Fıstık,Ayçiçek yağı", "cp1254"),
        ("Masło,Chleb żytni,Śmietana,Jabłka,Mąka", "cp1250"),
    ],
)
def test_a_log_is_read_in_its_code_page_however_late_its_accents_come(names, encoding):
    log = "".join(f"2026-01-05,{name},2\n" for name in ["Bread"] * 12_000 + names.split(",") * 30)
    assert decode(log.encode(encoding), "x").text == log


@pytest.mark.parametrize("accents", [1, 2, 50])
def test_utf8_with_one_damaged_byte_is_refused(accents):
    with pytest.raises(TwoItemError, match=f"line {accents + 1} is not valid UTF-8"):
        decode("Café,2\n".encode() * accents + b"Br\xe9ad,3", "x")
