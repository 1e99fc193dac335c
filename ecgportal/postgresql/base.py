"""Django's PostgreSQL backend, with a free health check and with prepared statements for `rows`."""

import select
from datetime import UTC, datetime, timedelta
from typing import Any

import psycopg
from django.db.backends.postgresql import base, operations

#: Django's own is written in Python. Both give UTC, which is the connection's zone.
_COMPILED_TIME_LOADER: Any = psycopg.adapters.get_loader(
    psycopg.adapters.types["timestamptz"].oid, psycopg.pq.Format.TEXT
)
_REFUSED_OFFSET = timedelta(hours=16)


class DatabaseOperations(operations.DatabaseOperations):
    def adapt_datetimefield_value(self, value: Any) -> Any:
        """ISO 8601 and Python allow offsets from UTC that PostgreSQL does not.

        Other times are left alone, since PostgreSQL takes some in the year 1 that Python cannot put in UTC.
        """
        offset = value.utcoffset() if isinstance(value, datetime) else None
        return value.astimezone(UTC) if offset and abs(offset) >= _REFUSED_OFFSET else value


class DatabaseWrapper(base.DatabaseWrapper):
    ops_class = DatabaseOperations

    def get_connection_params(self) -> dict[str, Any]:
        # The ORM's own cursors bind on the client, so this reaches only `run_prepared`.
        return super().get_connection_params() | {"prepare_threshold": 1}

    def is_usable(self) -> bool:
        """A server that has gone leaves an error or a hang-up on the socket, so only then is it asked."""
        if self.connection and not self.connection.closed and not self.errors_occurred:
            poll = select.poll()
            poll.register(self.connection.fileno(), select.POLLIN)
            if not poll.poll(0):
                return True
        return super().is_usable()

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        self._kept: dict[str, tuple[str, psycopg.Cursor]] = {}
        return super().get_new_connection(conn_params)

    def run_prepared(self, statement: str, values: Any) -> tuple[list[tuple[Any, ...]], int]:
        """The rows given, and the number changed. It is planned once for each connection."""
        self.close_if_health_check_failed()
        if self.connection is None:
            self.ensure_connection()
        with self.wrap_database_errors:
            if statement not in self._kept:
                cursor = psycopg.Cursor(self.connection)
                cursor.adapters.register_loader("timestamptz", _COMPILED_TIME_LOADER)
                self._kept[statement] = statement, cursor
            # psycopg keeps its converters only for the very same string object.
            statement, cursor = self._kept[statement]
            self._prepare_cursor(cursor).execute(statement, values)  # type: ignore[attr-defined]
            found = [] if cursor.rownumber is None else cursor.fetchall()
            if cursor.pgresult:
                cursor.pgresult.clear()  # or each kept cursor would hold its last answer
            return found, cursor.rowcount
