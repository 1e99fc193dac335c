"""Statements for the path that every frame takes.

Building a query costs the ORM several times what running it costs the database, so these are written out.
Names come from the model and values go as parameters.
"""

from typing import Any, TypeVar

from django.db import connections
from django.db.models import Model

Row = TypeVar("Row", bound=Model)


def fetch(model: type[Row], column: str, value: object, *, lock: bool = False) -> Row:
    """The row with this value in a unique column. `lock` holds it until the transaction ends."""
    database = connections["default"]
    field: Any = model._meta.get_field(column)
    # SQLite needs no row lock: its transactions take turns.
    locking = " FOR NO KEY UPDATE" if lock and database.vendor == "postgresql" else ""
    query = f'SELECT * FROM "{model._meta.db_table}" WHERE "{field.column}" = %s{locking}'
    for row in model._default_manager.raw(query, [field.get_db_prep_value(value, database)]):
        return row
    raise model.DoesNotExist  # type: ignore[attr-defined]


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
