import math

import pytest

from twoitem.errors import AmbiguousError, TwoItemError
from twoitem.files.values import read_unit, read_value
from twoitem.model.fields import FIELDS

WEEKS = 365.25 / 7


@pytest.mark.parametrize(
    ("typed", "field", "time_unit", "expected"),
    [
        *((typed, "initial", "year", 120 * WEEKS) for typed in ("120 a week", "120/week", "120 per week", "120 / wk")),
        *((typed, "initial", "Days", 120 / 7) for typed in ("120 sold a week", "120 Units/Week", "120 weekly")),
        ("1 200,5 per 2 weeks", "demand_rates", "week", 600.25),
        ("１２０\u00a0a week", "initial", "week", 120),
        ("1.2 thousand a month", "initial", "year", 14400),
        ("120 a shift", "initial", "shift", 120),
        ("14 days", "breaks", "week", 2),
        ("2 weeks", "max_period", "year", 14 / 365.25),
        ("1/2 year", "period_step", "month", 6),
        ("1 quarter", "horizon", "month", 3),
        ("36h", "lead_time", "day", 1.5),
        ("4% a week", "deterioration", "year", 0.04 * WEEKS),
        ("4 % spoilage a week", "deterioration", "week", 0.04),
        ("-4% a week", "decay", "day", -0.04 / 7),
        ("half-life 26 weeks", "deterioration", "week", math.log(2) / 26),
        ("Half life of 26 weeks", "decay", "year", math.log(2) / 26 * WEEKS),
        ("half-life 26", "decay", "", math.log(2) / 26),
        ("25%", "holding_rates", "", 10),
        ("22% a year", "holding_rates", "week", 8.8 / WEEKS),
        ("22% of value a year", "holding_rates", "year", 8.8),
        ("22% p.a.", "holding_rates", "month", 8.8 / 12),
        ("€2 per unit per month", "holding_rates", "year", 24),
        ("2 EUR/unit/month", "holding_rates", "year", 24),
        ("2/5", "ordering_cost", "", 0.4),
        ("$50 per order", "ordering_cost", "", 50),
        ("30%", "attach_rate", "", 0.3),
        ("2%", "elasticity", "", 2),
        ("1.234", "unit_cost", "", 1.234),
    ],
)
def test_a_value_is_converted_to_the_scenarios_units(typed, field, time_unit, expected):
    assert read_value(typed, FIELDS[field], time_unit, unit_cost=40) == pytest.approx(expected, rel=1e-14)


def test_a_conversion_leaves_no_rounding_error_in_a_short_number():
    assert read_value("7%", FIELDS["holding_rates"], "year", unit_cost=3) == 0.21
    assert read_value("21 days", FIELDS["breaks"], "week") == 3


@pytest.mark.parametrize(
    ("cell", "header", "field", "expected"),
    [
        (25, "% of unit cost", "holding_rates", 10),
        ("25%", "% of unit cost", "holding_rates", 10),
        ("0,25", "of unit cost, per year", "holding_rates", 10 / WEEKS),
        ("730,5", "annual", "initial", 14),
        ("5 a day", "units/year", "initial", 35),
        ("1.200", "thousands per week", "initial", 1_200_000),
        (2, "thousands/day", "initial", 14_000),
        (14.0, "in days", "breaks", 2),
        ("14", "half-life, days", "deterioration", math.log(2) / 2),
        ("3", "€", "unit_cost", 3),
    ],
)
def test_a_headers_unit_applies_where_the_cell_has_none(cell, header, field, expected):
    value = read_value(cell, FIELDS[field], "week", 40, header=read_unit(header), decimal="comma")
    assert value == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("typed", "field", "time_unit", "cause"),
    [
        ("120 a week", "initial", "shift", "length of the time unit 'shift' is not known"),
        ("14 days", "breaks", "", "no time unit is named"),
        ("14 days", "initial", "year", "cannot be a length of time"),
        ("2 a week", "breaks", "year", "cannot be a rate per week"),
        ("2 a week", "unit_cost", "year", "cannot be a rate per week"),
        ("5%", "ordering_cost", "year", "cannot be a percentage"),
        ("22%", "holding_rates", "year", "Give a unit cost"),
        ("half-life 0 days", "decay", "year", "half-life"),
        ("half-life 3 days", "initial", "year", "half-life"),
        ("5 a week", "coefficients", "year", "power of time"),
        ("120 dozen a week", "initial", "year", "known unit"),
        ("120 a week a year", "initial", "year", "known unit"),
        ("half-life 5e-324 hours", "decay", "year", "half-life"),
        ("120 per order", "initial", "year", "cannot be an amount per order"),
        ("1/0", "unit_cost", "year", "divides by 0"),
        *((typed, "unit_cost", "year", "not a number") for typed in ("2*3", "1+1", "2/5/2027", "10²", "1 1/2", "nan")),
        ("9" * 10_000 + " a week", "initial", "year", "not a number"),
    ],
    ids=lambda value: value[:30],
)
def test_a_value_that_does_not_fit_is_refused_with_its_cause(typed, field, time_unit, cause):
    with pytest.raises(TwoItemError, match=cause):
        read_value(typed, FIELDS[field], time_unit)


def test_a_number_that_could_be_two_is_refused_with_a_unit_too():
    with pytest.raises(AmbiguousError):
        read_value("1,200 a week", FIELDS["initial"], "year")


def test_unknown_words_in_a_header_are_refused():
    with pytest.raises(TwoItemError, match="'cases of 12' is not a known unit"):
        read_unit("cases of 12")
