"""The tables of a case file that name one of several constructors: a strength and a method."""

from typing import Any

from overbreak.checks import Checks, shown
from overbreak.errors import Malformed
from overbreak.io.case_format import METHOD, STRENGTH, TableFormat
from overbreak.io.toml_tables import Table, call, parameters, placed
from overbreak.problem.strength import Criterion
from overbreak.results.solution import Method
from overbreak.solver import METHODS


def _variant(check: Checks, where: str, table_format: TableFormat, table: Table, default: str) -> Any:
    """Call the constructor that a table names with the table's other keys."""
    selector = table_format.selector
    table = dict(table)
    with placed(check, where), Checks() as inner:
        name = inner.choice(selector, table.pop(selector, default), table_format.variants)
    if not name:
        return None
    return call(check, where, table_format.variants[name], table, [selector])


def build_strength(check: Checks, where: str, table: Table) -> Criterion | None:
    """The criterion that a table describes, or None if its faults have gone to `check`."""
    default = "hoek_brown" if "sigma_ci" in table else "mohr_coulomb"
    criterion: Criterion | None = _variant(check, where, STRENGTH, table, default)
    return criterion


def with_own_strength(check: Checks, where: str, table: Table) -> Table:
    """A layer's or a zone's table, with a criterion in place of its `strength` table."""
    if STRENGTH.name not in table:
        return table
    given = table[STRENGTH.name]
    if isinstance(given, dict):
        return {**table, STRENGTH.name: build_strength(check, f"{where}, strength", given)}
    advice = "Write it as a table, such as { cohesion = 50, friction_angle = 25 }."
    check.fail(Malformed(f"{where}: strength is {shown(given)}. {advice}"))
    return {**table, STRENGTH.name: None}


def build_method(check: Checks, table: Table, default: str) -> Method | None:
    """The method that [method] describes. `default` serves if it names none."""
    method: Method | None = _variant(check, METHOD.heading, METHOD, table, default)
    return method


def with_method(tables: Table, name: str) -> Table:
    """A case's tables with another method, which keeps those of the settings that it shares with the old one."""
    table = tables.get(METHOD.name, {})
    if not isinstance(table, dict):
        return tables  # to be refused when the case is built
    of_others = METHOD.all_keys() - set(parameters(METHODS[name]))
    kept = {key: value for key, value in table.items() if key not in of_others}
    return {**tables, METHOD.name: {METHOD.selector: name, **kept}}
