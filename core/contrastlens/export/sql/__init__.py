"""Patterns and models as SQL that runs unchanged in SQLite, DuckDB and PostgreSQL."""

from contrastlens.export.sql.statements import DEFAULT_TABLE, model_sql, patterns_sql

__all__ = ["DEFAULT_TABLE", "model_sql", "patterns_sql"]
