"""Statements for the paths that every frame, live look and poll of a page takes.

Building a query costs the ORM several times what running it costs the database, so these are written out.
Names come from the model and values go as parameters.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import connections
from django.db.models import Model

Row = TypeVar("Row", bound=Model)
Values = Sequence[Any] | Mapping[str, Any]


def fetch(model: type[Row], *, lock: bool = False, **equal: object) -> Row:
    """Like `find`, for a row that must exist."""
    if (row := find(model, lock=lock, **equal)) is None:
        raise model.DoesNotExist  # type: ignore[attr-defined]
    return row


def find(model: type[Row], *, lock: bool = False, **equal: object) -> Row | None:
    """Of the rows with these values, the one with the highest key. `lock` holds it until the commit."""
    database, meta = connections["default"], model._meta
    columns, names, converters = _layout(model)
    condition, values = _condition(model, equal)
    query = f'SELECT {columns} FROM "{meta.db_table}" WHERE {condition}'
    query += f' ORDER BY "{meta.pk.column}" DESC LIMIT 1'
    # SQLite needs no row lock: its transactions take turns.
    locking = " FOR NO KEY UPDATE" if lock and database.vendor == "postgresql" else ""
    if not (found := select(query + locking, values)):
        return None
    cells = list(found[0])
    for place, column, convert in converters:
        cells[place] = convert(cells[place], column, database)
    return model.from_db(database.alias, names, cells)


def exists(model: type[Model], **equal: object) -> bool:
    condition, values = _condition(model, equal)
    return bool(select(f'SELECT 1 FROM "{model._meta.db_table}" WHERE {condition} LIMIT 1', values))


def select(query: str, values: Values) -> list[tuple[Any, ...]]:
    return _run(query, values)[0]


def change(statement: str, values: Values) -> int:
    """The number of rows changed."""
    return _run(statement, values)[1]


def insert(row: Model) -> None:
    """Without reading back a key that the database makes."""
    meta = row._meta
    cells = _cells(row, [field.name for field in meta.fields if field is not meta.auto_field])
    columns, places = ", ".join(cells), ", ".join(["%s"] * len(cells))
    change(f'INSERT INTO "{meta.db_table}" ({columns}) VALUES ({places})', [*cells.values()])


def update(row: Model, *names: str, **still: object) -> bool:
    """Store these fields, if the stored row `still` has those values. Says whether it had."""
    cells = _cells(row, names)
    changes = ", ".join(f"{column} = %s" for column in cells)
    condition, expected = _condition(type(row), {row._meta.pk.name: row.pk, **still})
    statement = f'UPDATE "{row._meta.db_table}" SET {changes} WHERE {condition}'
    return change(statement, [*cells.values(), *expected]) == 1


def delete(model: type[Model], **equal: object) -> None:
    """Only for rows that nothing refers to."""
    condition, values = _condition(model, equal)
    change(f'DELETE FROM "{model._meta.db_table}" WHERE {condition}', values)


def stored_form(model: type[Model], name: str, value: object) -> object:
    field: Any = model._meta.get_field(name)
    return field.get_db_prep_value(value, connections["default"])


def _run(statement: str, values: Values) -> tuple[list[tuple[Any, ...]], int]:
    database: Any = connections["default"]
    if database.vendor == "postgresql":
        return database.run_prepared(statement, values)
    with database.cursor() as cursor:
        cursor.execute(statement, values)
        return cursor.fetchall(), cursor.rowcount


@cache
def _layout(model: type[Model]) -> tuple[str, list[str], list[tuple[int, Any, Any]]]:
    """The model's columns, its fields' names, and how the ORM would turn the columns into Python."""
    database: Any = connections["default"]
    table = model._meta.db_table
    columns: list[Any] = [field.get_col(table) for field in model._meta.fields]
    quoted = ", ".join(f'"{column.target.column}"' for column in columns)
    converters = [
        (place, column, convert)
        for place, column in enumerate(columns)
        for convert in database.ops.get_db_converters(column) + column.get_db_converters(database)
    ]
    return quoted, [column.target.attname for column in columns], converters


def _condition(model: type[Model], equal: dict[str, object]) -> tuple[str, list[Any]]:
    meta: Any = model._meta
    terms = [
        f'"{meta.get_field(name).column}" {"IS NULL" if value is None else "= %s"}'
        for name, value in equal.items()
    ]
    values = [stored_form(model, name, value) for name, value in equal.items() if value is not None]
    return " AND ".join(terms), values


def _cells(row: Model, names: Sequence[str]) -> dict[str, Any]:
    database = connections["default"]
    fields: list[Any] = [row._meta.get_field(name) for name in names]
    return {
        f'"{each.column}"': each.get_db_prep_save(getattr(row, each.attname), database) for each in fields
    }
