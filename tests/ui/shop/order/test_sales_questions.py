"""What the Order page shows and asks about a sales file before it orders."""

from tests.shop.sales.reading.test_doubtful_files import daily
from tests.ui.shop.order.shopkeeper import opens

COSTS = {"unit_cost": "1", "price": "3", "shelf_life": "1"}


def test_the_first_screen_has_the_dates_the_total_and_the_best_sellers():
    opens().shows(
        "From 18 January 2027 to 28 February 2027 you sold 1,344 units.", "Bread (840), Milk (420) and Jam (84)"
    )


def test_the_branch_is_asked_once():
    file = daily("date,store,item,qty", "{d},North,Tea,2", "{d},South,Tea,5")
    user = opens(file=file)
    user.shows("more than one 'store'")
    user.click("South")
    user.edit("items", {"Tea": COSTS})
    opens(user.remembered, file=file).shows("5 units of Tea")


def test_repeated_totals_are_asked_about():
    rows = daily("date,item,qty", "{d},Tea,2").split(b"\n")
    user = opens(file=b"\n".join(rows + rows[-7:]))
    user.choose("Count repeated rows", "Once")
    user.shows("you sold 56 units")


def test_an_item_that_was_taken_for_postage_comes_back_when_it_is_listed():
    user = opens(file=daily("date,item,qty", "{d},Tea,2", "{d},Porto,1"))
    user.open_menu("menu-Paste")
    user.upload("items.csv", b"item,cost,price\nPorto,8,15", "Or a file of items")
    user.shows("Porto (28)")
