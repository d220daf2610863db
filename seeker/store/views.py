"""The documented views, through which users query the database."""

from sqlalchemy import Connection


def create_views(connection: Connection) -> None:
    """Make the views that span every run. Called once, when the tables are made."""


def refresh_run_views(connection: Connection, run: int) -> None:
    """Make one run's views. Called when it is created, and when it gains an output."""
