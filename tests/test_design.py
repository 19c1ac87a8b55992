"""The shape of the code: one-way imports, and a public API that stays as released."""

import ast
import dataclasses
import inspect
import subprocess
import sys
from collections import Counter
from importlib.util import resolve_name

import pytest

import twoitem
from tests.samples import ROOT
from twoitem.cli import main
from twoitem.model.demand import DEMAND_KINDS, Demand
from twoitem.ui.navigation import PAGES

# In each list, a folder may import only those before it.
PAPERS_PART = ["errors", "text", "progress", "model", "solvers", "analysis", "files", "teaching", "views"]
LAYERS = [*PAPERS_PART, "shop", "ui", "cli"]
SHOP_LAYERS = ["sales", "tables", "stock", "forecast", "plan", "order", "views", "public"]
MODULES = [path for path in (ROOT / "twoitem").rglob("*.py") if path.parent != ROOT / "twoitem" or path.name[0] != "_"]
SOURCES = [*(ROOT / "twoitem").rglob("*.py"), *(ROOT / "pages").glob("*.py"), ROOT / "app.py"]
WITH_TO_FRAME = ["twoitem.solvers.policy", "twoitem.solvers.prices.result"]
SHOP = ["twoitem.shop", "twoitem.ui.shop"]
MAY_IMPORT_THE_SHOP = [
    *("twoitem.__init__", "twoitem.ui.navigation", "twoitem.cli"),
    *("pages.order", "pages.plan", "pages.fit"),
]


def imports(source, module):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (f"{parent}.{alias.name}" for alias in node.names)


def forbidden_imports(source, module):
    layer = module.split(".")[1]
    for name in imports(source, module):
        package, inner, *_ = (*name.split("."), "")
        if package == "twoitem":
            # The package's top level has imported every layer, so only the command line may use it.
            allowed = layer == "cli" or inner in LAYERS[: LAYERS.index(layer) + 1]
            if inner == layer == "shop":
                allowed = SHOP_LAYERS.index(name.split(".")[2]) <= SHOP_LAYERS.index(module.split(".")[2])
        else:
            allowed = layer in {"streamlit": ["ui"], "plotly": ["views", "ui"]}.get(package, LAYERS)
        if not allowed:
            yield name


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(ROOT)))
def test_imports_run_one_way(path):
    # The one exception: to_frame imports the export when it is called.
    expected = ["twoitem.files.export"] if module_of(path) in WITH_TO_FRAME else []
    assert list(forbidden_imports(path.read_text(encoding="utf-8"), module_of(path))) == expected


@pytest.mark.parametrize(
    "line",
    [
        "from ..ui import show",
        "from .. import ui",
        "import twoitem.ui.components.show",
        "from twoitem import solve",
        "import streamlit",
    ],
)
def test_the_import_rule_can_fail(line):
    assert list(forbidden_imports(line, "twoitem.model.cost"))


def test_the_import_rule_can_fail_inside_the_shop():
    assert list(forbidden_imports("from twoitem.shop.order import rule", "twoitem.shop.sales.history"))


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def is_within(name, packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


def imports_of_the_shop(source, module):
    if is_within(module, [*SHOP, *MAY_IMPORT_THE_SHOP]):
        return []
    return [name for name in imports(source, module) if is_within(name, SHOP)]


def test_only_the_lists_of_public_names_and_of_pages_import_the_shop():
    found = {module_of(path): imports_of_the_shop(path.read_text("utf-8"), module_of(path)) for path in SOURCES}
    assert {module: names for module, names in found.items() if names} == {}


@pytest.mark.parametrize("shop", SHOP)
@pytest.mark.parametrize("module", ["twoitem.model.cost", "twoitem.views.terminal", "twoitem.ui.shell", "pages.batch"])
def test_the_rule_on_the_shop_can_fail(module, shop):
    assert imports_of_the_shop(f"from {shop} import anything", module)


@pytest.mark.parametrize(
    ("code", "loads_it"),
    [
        ("import twoitem; assert set(twoitem.__all__) <= set(dir(twoitem)) and not hasattr(twoitem, 'orders')", False),
        ("from twoitem.cli import main; main(['solve', 'examples/example1.json'])", False),
        ("from twoitem.cli import main; main(['price', '--help'])", False),
        ("from twoitem import order", True),
        ("from twoitem.cli import main; main(['plan', '--help'])", True),
    ],
)
def test_the_shop_loads_on_first_use(code, loads_it):
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules))"
    last_line = subprocess.check_output([sys.executable, "-c", f"{report}; {code}"], cwd=ROOT).splitlines()[-1]
    assert any(is_within(name, SHOP) for name in last_line.decode().split()) == loads_it


def test_an_editor_sees_every_public_name_without_running_the_code():
    source = (ROOT / "twoitem" / "__init__.py").read_text("utf-8")
    assert set(twoitem.__all__) <= {name.rpartition(".")[2] for name in imports(source, "twoitem.__init__")}


def branches_on_a_kind(source):
    """The lines that compare with a kind's name, look one up, or probe for its class or its fields."""

    def names(*nodes):
        return {part.value for node in nodes for part in ast.walk(node) if isinstance(part, ast.Constant)}

    fields = {key for kind in DEMAND_KINDS.values() for key in kind.model_fields}
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare | ast.MatchValue):
            # On the command line, "table" is also a form of output.
            found = names(node) & DEMAND_KINDS.keys() and not ast.unparse(node).startswith("form ")
        elif isinstance(node, ast.Subscript):
            found = ast.unparse(node.slice).endswith("demand.kind")
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("getattr", "hasattr"):
            found = "demand" in ast.unparse(node.args[0]) and names(node.args[1]) & fields
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass"):
            found = any(kind.__name__ in ast.unparse(node.args[1]) for kind in DEMAND_KINDS.values())
        else:
            found = False
        if found:
            yield node.lineno


def test_only_its_own_folder_tells_the_kinds_of_demand_apart():
    own = {ROOT / "twoitem/model/demand"}
    paths = [path for path in (*MODULES, *(ROOT / "pages").glob("*.py")) if path.parent not in own]
    assert [(path.name, line) for path in paths for line in branches_on_a_kind(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(
    "line",
    [
        "item.demand.kind == 'power'",
        "typed['kind'] in ('table', 'totals')",
        "match kind:\n case 'totals': pass",
        "RATIO[demand.kind]",
        "getattr(item.demand, 'times', ())",
        "isinstance(demand, PowerDemand | TableDemand)",
    ],
)
def test_the_rule_on_kinds_can_fail(line):
    assert list(branches_on_a_kind(line))


def test_a_kind_of_demand_without_its_formulas_cannot_be_made():
    class Seasonal(Demand):
        level: float

    with pytest.raises(TypeError, match=r"abstract.*integrals"):
        Seasonal.model_validate({"kind": "seasonal", "level": 1})


def test_no_folder_holds_more_than_fifteen_modules():
    assert max(Counter(path.parent for path in MODULES if path.name != "__init__.py").values()) <= 15


def test_importing_the_package_is_light():
    code = (
        "import sys, twoitem.cli; print(*sorted({'streamlit', 'plotly', 'pandas', 'scipy', 'statsmodels'} "
        "& set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == ""


def test_the_public_api():
    def arguments(function):
        return ", ".join(
            str(each.replace(annotation=each.empty)) for each in inspect.signature(function).parameters.values()
        )

    public = {name: getattr(twoitem, name) for name in twoitem.__all__}
    assert {name: arguments(value) for name, value in public.items() if inspect.isfunction(value)} == {
        "cells": "scenario, progress=None",
        "evaluate": "scenario, periods, just_over=None",
        "example": "name",
        "figure": "scenario, kind",
        "forecast": "sales, periods, items=None, keep=False, progress=None",
        "read_sales": "path, time=None, item=None, units=None, missing=None, day_first=None, receipt=None, "
        "variant=None, repeated=None, all_branches=False, by=None, "
        "where=None, decimal=None, encoding=None, time_zone=None, keep_cancelled=False, "
        "keep_odd_dates=False, progress=None",
        "homework": "students, kind, secret, columns=None, progress=None",
        "load_scenario": "path",
        "mark": "answers, students, kind, secret, columns=None, progress=None",
        "order": "sales, items, stock=None, events=None, today=None, where=None, all_branches=False, "
        "variant=None, progress=None, item_columns=None",
        "plan": "scenario, progress=None",
        "price": "scenario",
        "save_scenario": "scenario, path",
        "solve": "scenario, method='exact'",
        "solve_many": "scenarios, method='exact', progress=None",
        "sensitivity": "scenario, parameters=None, changes=None, progress=None",
        "sweep": "scenario, parameters, method='exact', progress=None",
        "trace": "scenario",
    }
    assert {name for name, value in public.items() if inspect.isclass(value)} == {
        "Order",
        "Plan",
        "Policy",
        "Pricing",
        "Scenario",
        "ScenarioError",
        "TwoItemError",
    }
    assert " ".join(field.name for field in dataclasses.fields(twoitem.Policy)) == (
        "scenario method cost_rate total_cost periods quantities just_over at_limit steps holding_rates "
        "units_sold units_deteriorated holding_costs deterioration_costs searched_up_to"
    )
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert all(value.__doc__ and f"`{name}" in manual for name, value in public.items())


def test_flags_and_page_routes():
    commands = {name: main.get_command(None, name) for name in main.list_commands(None)}
    flags = {name: " ".join(option.opts[0] for option in command.params) for name, command in commands.items()}
    assert flags == {
        "app": "--port --host",
        "fit": "source --scenario --lead --companion --ahead --from --attach-rate --keep --output --time --item "
        "--units --receipt --variant --repeated --missing --by --where --all-branches "
        "--day-first --decimal --encoding --time-zone "
        "--keep-cancelled --keep-odd-dates",
        "homework": "students --kind --secret --output --column --encoding",
        "mark": "answers --students --kind --secret --format --output --column --encoding",
        "order": "source --items --item-column "
        "--stock --events --today --sheet --supplier --format --output --time --item --units "
        "--receipt --variant --repeated --missing --by --where --all-branches "
        "--day-first --decimal --encoding --time-zone "
        "--keep-cancelled --keep-odd-dates",
        "plan": "files --horizon --start --fixed-interval --format --output --column --decimal --encoding",
        "price": "files --format --output --column --decimal --encoding",
        "solve": "files --method --format --output --column --decimal --encoding",
    }
    menus = {
        menu: [page.route for page in PAGES if page.listed and page.menu == menu] for menu in ("", "Beyond the paper")
    }
    assert menus == {
        "": ["policy", "tour", "method", "surface", "sensitivity", "theory", "exercises", "batch"],
        "Beyond the paper": ["prices", "order", "plan"],
    }
    routes = {*menus[""], *menus["Beyond the paper"], "fit"}
    assert {page.route for page in PAGES} == {path.stem for path in (ROOT / "pages").glob("*.py")} == routes


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text("utf-8")) for path in SOURCES)
    names = Counter(node.name for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
