"""Nothing that a program could name in 0.1.0 is gone. Additions and new defaults are welcome."""

import pytest

import seeker
from seeker import cli
from tests.release import interface
from tests.release.records import recorded

THEN = recorded("interface")


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    return tmp_path_factory.mktemp("release") / "three.db"


@pytest.fixture(scope="module")
def objects(database):
    return interface.exports() | interface.specimens(database)


def lost(then, now):
    return [
        f"{owner}: {name}"
        for owner in then
        for name in then[owner]
        if name not in now.get(owner, ())
    ]


def test_the_modules_export_every_name():
    now = {
        path: [name for name in module.__all__ if hasattr(module, name)]
        for path, module in interface.MODULES.items()
    }
    assert lost(THEN["exports"], now) == []


def test_classes_and_objects_keep_their_members(objects):
    now = {name: interface.members(thing) for name, thing in objects.items()}
    assert lost(THEN["members"], now) == []


def test_every_call_still_fits(objects):
    faults = []
    for name, then in THEN["calls"].items():
        owner, _, member = name.rpartition(".")
        function = objects.get(name) or getattr(objects.get(owner), member, None)
        if callable(function):
            now = interface.parameters(function)
            faults += [f"{name}: {fault}" for fault in interface.broken_calls(then, now)]
        else:
            faults.append(f"{name} cannot be called")
    assert faults == []


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        ("a, b=, *, c, d=", True),
        ("a=, b=, new=, *, newer=, d=, c=", True),
        ("a, b=, c=, d=, **more", True),
        ("a, b=, *, c", False),
        ("b=, a=, *, c, d=", False),
        ("a, new=, b=, *, c, d=", False),
        ("a, *, b=, c, d=", False),
        ("a, /, b=, *, c, d=", False),
        ("a, b, *, c, d=", False),
        ("a, b=, *, c, d=, new", False),
    ],
)
def test_only_a_change_that_can_break_a_call_counts(now, fits):
    assert (interface.broken_calls("a, b=, *, c, d=", now) == []) is fits


def test_errors_are_caught_by_the_same_clauses(objects):
    now = {name: [base.__name__ for base in objects[name].__mro__] for name in THEN["errors"]}
    assert lost(THEN["errors"], now) == []


def test_procedures_and_generators_keep_their_names(objects):
    assert {name: objects[name].name for name in THEN["names"]} == THEN["names"]
    assert [name for name in THEN["procedures"] if not interface.knows_procedure(name)] == []


def test_dicts_keep_their_keys_and_frames_their_columns(objects, database):
    assert lost(THEN["keys"], interface.keys(objects, database)) == []


def test_views_keep_their_columns(objects, database):
    assert lost(THEN["views"], interface.views(database)) == []


@pytest.mark.parametrize("command", THEN["commands"])
def test_every_command_line_is_still_understood(command):
    refused = []
    for line in THEN["commands"][command]:
        try:
            interface.parse([command, *line.split()])
        except SystemExit:
            refused.append(line)
    assert refused == []


def test_the_command_gives_its_version(capsys):
    with pytest.raises(SystemExit):
        cli.main(["--version"])
    assert seeker.__version__ in capsys.readouterr().out
