"""SQLite, DuckDB and a PostgreSQL server, behind one small interface."""

import datetime
import json
import os
import secrets
import shutil
import socket
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb
import pandas as pd
import psycopg
import pytest

ERRORS = (sqlite3.Error, duckdb.Error, psycopg.Error)
_TYPES = {"f": "DOUBLE PRECISION", "i": "BIGINT", "b": "BOOLEAN", "m": "INTERVAL"}


class Database:
    def __init__(self, kind, connection):
        self.kind, self.connection = kind, connection

    def store(self, frame, name="data", types=None):
        """Replace a table by these rows, with their positions in the column ``row_number``."""
        frame = frame.assign(row_number=range(len(frame)))
        types = {column: _type_of(cells) for column, cells in frame.items()} | (types or {})
        columns = ", ".join(f"{quoted(column)} {types[column]}" for column in frame)
        self.connection.execute(f"DROP TABLE IF EXISTS {name}")
        self.connection.execute(f"CREATE TABLE {name} ({columns})")
        rows = ", ".join(
            f"({', '.join(map(self._literal, row))})" for row in frame.astype(object).to_numpy()
        )
        self.connection.execute(f"INSERT INTO {name} VALUES {rows}")

    def select(self, statement):
        cursor = self.connection.execute(statement)
        names = [column[0] for column in cursor.description]
        return pd.DataFrame(cursor.fetchall(), columns=names).sort_values("row_number")

    def rows(self, statement):
        """The positions of the rows that a statement selects."""
        chosen = f"SELECT row_number FROM ({statement.strip().rstrip(';')}) AS chosen"
        return sorted(row[0] for row in self.connection.execute(chosen).fetchall())

    def _literal(self, value):
        if isinstance(value, list):
            if self.kind == "sqlite":
                return self._literal(json.dumps(value, ensure_ascii=False))
            return f"CAST(ARRAY[{', '.join(map(self._literal, value))}] AS TEXT[])"
        if pd.isna(value):
            return "NULL"
        if isinstance(value, datetime.timedelta):
            seconds = value.total_seconds()
            return repr(seconds) if self.kind == "sqlite" else f"'{seconds:f} seconds'"
        if isinstance(value, bool | int):
            return str(value)
        if isinstance(value, float):
            return repr(value) if self.kind == "sqlite" else f"'{value!r}'"
        return "'" + str(value).replace("'", "''") + "'"


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def _type_of(cells):
    if cells.dtype.kind == "M":
        return "TIMESTAMPTZ" if cells.dt.tz else "TIMESTAMP"
    kinds = {bool: "BOOLEAN", datetime.time: "TIME", list: "TEXT[]"}
    return _TYPES.get(cells.dtype.kind) or kinds.get(type(next(iter(cells.dropna()), "")), "TEXT")


@pytest.fixture(scope="session", params=["sqlite", "duckdb", "postgresql"])
def database(request):
    if request.param == "postgresql":
        with _postgresql() as address, psycopg.connect(**address, autocommit=True) as connection:
            connection.execute("SET TIME ZONE 'America/St_Johns'")  # results must not depend on it
            yield Database(request.param, connection)
    elif request.param == "duckdb":
        settings = {"threads": 1, "autoinstall_known_extensions": False}
        with duckdb.connect(config=settings) as connection:
            connection.execute("SET TimeZone = 'Asia/Kolkata'")
            yield Database(request.param, connection)
    else:
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
            yield Database(request.param, connection)


@contextmanager
def _postgresql():
    """A server of its own on loopback, in a folder that is removed afterwards."""
    programs = _programs()
    # PostgreSQL refuses to run as root.
    owner = {"user": "nobody"} if getattr(os, "geteuid", lambda: None)() == 0 else {}
    password = secrets.token_hex()
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:

        def run(program, *arguments):
            command = [programs / program, "--pgdata=cluster", *arguments]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **owner)
            assert done.returncode == 0, done.stdout + done.stderr

        Path(folder, "password").write_text(password)
        if owner:
            shutil.chown(folder, **owner)
            shutil.chown(Path(folder, "password"), **owner)
        run(
            "initdb",
            "-U",
            "tests",
            "-A",
            "password",
            "--pwfile=password",
            "-N",
            "-E",
            "UTF8",
            "--no-locale",
        )
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        options = f"-h 127.0.0.1 -p {port} -F -c unix_socket_directories= -c jit=off"
        run("pg_ctl", "start", "--log=log", "-o", options)
        try:
            yield {
                "host": "127.0.0.1",
                "port": port,
                "user": "tests",
                "password": password,
                "dbname": "postgres",
            }
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


def _programs():
    # Debian keeps the server's programs off the path.
    for initdb in [shutil.which("initdb"), *Path("/usr/lib/postgresql").glob("*/bin/initdb")]:
        if initdb:
            return Path(initdb).resolve().parent
    reason = "PostgreSQL's server (initdb) is not installed"
    if os.environ.get("CONTRASTLENS_REQUIRE_POSTGRESQL"):
        pytest.fail(reason)
    pytest.skip(reason)
