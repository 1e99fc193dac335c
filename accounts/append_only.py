"""Triggers with which the database itself refuses to change or remove a line of the history.

SQLite drops them whenever a migration rebuilds the table, so such a migration ends with `protect`.
"""

from django.db.backends.base.base import BaseDatabaseWrapper

_REFUSAL = "'The history is append-only'"
_PROTECT = {
    "sqlite": [
        f"CREATE TRIGGER IF NOT EXISTS history_no_{verb} BEFORE {verb} ON accounts_event "
        f"BEGIN SELECT RAISE(ABORT, {_REFUSAL}); END"
        for verb in ("update", "delete")
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION history_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION {_REFUSAL} USING ERRCODE = 'restrict_violation'; END $$",
        "CREATE OR REPLACE TRIGGER history_append_only BEFORE UPDATE OR DELETE OR TRUNCATE "
        "ON accounts_event FOR EACH STATEMENT EXECUTE FUNCTION history_refuse()",
    ],
}
_UNPROTECT = {
    "sqlite": ["DROP TRIGGER IF EXISTS history_no_update", "DROP TRIGGER IF EXISTS history_no_delete"],
    "postgresql": ["DROP FUNCTION IF EXISTS history_refuse CASCADE"],
}


def protect(connection: BaseDatabaseWrapper) -> None:
    _run(connection, _PROTECT[connection.vendor])


def unprotect(connection: BaseDatabaseWrapper) -> None:
    _run(connection, _UNPROTECT[connection.vendor])


def _run(connection: BaseDatabaseWrapper, statements: list[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
