"""Statements for the path that every frame takes.

Building a query costs the ORM several times what running it costs the database, so these are written out.
Names come from the model and values go as parameters.
"""

from functools import cache
from typing import Any, TypeVar

from django.db import connections
from django.db.models import Model

Row = TypeVar("Row", bound=Model)


def fetch(model: type[Row], column: str, value: object, *, lock: bool = False) -> Row:
    """The row with this value in a unique column. `lock` holds it until the transaction ends."""
    database = connections["default"]
    field: Any = model._meta.get_field(column)
    select, columns = _layout(model)
    # SQLite needs no row lock: its transactions take turns.
    locking = " FOR NO KEY UPDATE" if lock and database.vendor == "postgresql" else ""
    with database.cursor() as cursor:
        cursor.execute(
            f'{select} WHERE "{field.column}" = %s{locking}', [field.get_db_prep_value(value, database)]
        )
        stored = cursor.fetchone()
    if stored is None:
        raise model.DoesNotExist  # type: ignore[attr-defined]
    values = []
    for cell, (expression, converters) in zip(stored, columns, strict=True):
        for convert in converters:
            cell = convert(cell, expression, database)
        values.append(cell)
    return model.from_db(database.alias, [expression.target.attname for expression, _ in columns], values)


@cache
def _layout(model: type[Model]) -> tuple[str, list[tuple[Any, list[Any]]]]:
    """The model's SELECT, and how the ORM would turn each of its columns into Python."""
    database: Any = connections["default"]
    table = model._meta.db_table
    columns: list[Any] = [field.get_col(table) for field in model._meta.fields]
    names = ", ".join(f'"{column.target.column}"' for column in columns)
    converters = [database.ops.get_db_converters(each) + each.get_db_converters(database) for each in columns]
    return f'SELECT {names} FROM "{table}"', list(zip(columns, converters, strict=True))


def insert(row: Model) -> None:
    """Without reading its id back."""
    _write(
        row,
        'INSERT INTO "{table}" ({columns}) VALUES ({places})',
        [f for f in row._meta.fields if not f.primary_key],
    )


def update(row: Model, *names: str) -> None:
    fields = [*map(row._meta.get_field, names), row._meta.pk]
    _write(row, 'UPDATE "{table}" SET ({columns}) = ({places}) WHERE "id" = %s', fields, len(names))


def _write(row: Model, template: str, fields: list[Any], written: int | None = None) -> None:
    database = connections["default"]
    columns = [f'"{field.column}"' for field in fields[:written]]
    statement = template.format(
        table=row._meta.db_table, columns=", ".join(columns), places=", ".join(["%s"] * len(columns))
    )
    with database.cursor() as cursor:
        cursor.execute(
            statement, [field.get_db_prep_save(getattr(row, field.attname), database) for field in fields]
        )
