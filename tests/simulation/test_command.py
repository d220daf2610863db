import os
import sys

import pytest

import seeker
from seeker.selection import Rinott
from tests.toys import select


def python(code, *arguments, **keywords):
    return seeker.Command([sys.executable, "-S", "-c", code, *arguments], **keywords)


def test_values_reach_the_program_as_text_and_never_a_shell():
    echo = python(
        "import sys; print(repr(sys.argv[1:]).replace(chr(39), chr(34)))",
        "{rule}",
        "-x{x:.2f}",
        "{{x}}",
    )
    assert echo(rule="a b; echo $HOME {x}", x=1) == ["a b; echo $HOME {x}", "-x1.00", "{x}"]


def test_a_tuple_is_joined_by_commas_and_none_takes_any_format():
    echo = python("import json, sys; print(json.dumps(sys.argv[1:]))", "{a:}", "{b:.1f}", "{c:.1f}")
    assert echo(a=("cut", 2), b=(1, 2.54), c=None) == ["cut,2", "1.0,2.5", "None"]
    assert python("import json, sys; print(json.dumps(sys.argv[1:]))", "{a}")(a=(3, 4)) == [
        "(3, 4)"
    ]


@pytest.mark.parametrize(
    ("printed", "read"),
    [
        (b"4.5\r\n", 4.5),
        (b"starting\nprogress 100\n+1.5E+002\n\n", 150),
        (b'log\n{"cost": 3}', {"cost": 3}),
        (b'log\n{\n "cost": 3\n}\n', {"cost": 3}),
        (b'\xef\xbb\xbf{"cost": 3}', {"cost": 3}),
        ('{"coût": 3}'.encode("utf-16"), {"coût": 3}),
        ('{"coût": 3}'.encode("cp1252"), {"coût": 3}),
    ],
)
def test_a_number_or_json_is_read_however_it_was_written(printed, read):
    assert python(f"import sys; sys.stdout.buffer.write({printed!r})")() == read
    assert python(f"open('r.json', 'wb').write({printed!r}); print(0)", output="r.json")() == read


def test_each_replication_gets_an_empty_folder_that_is_removed():
    look = python(
        "import os, json; print(json.dumps([os.getcwd(), os.listdir()])); open('junk', 'w')"
    )
    (first, files), (second, more_files) = look(), look()
    assert first != second and files == more_files == []
    assert not os.path.exists(first)


def test_a_script_named_by_a_relative_path_is_found_and_seeded(folder):
    (folder / "sim.py").write_text("import sys; print(int(sys.argv[1]) + int(sys.argv[2]) / 2**31)")
    model = seeker.Command([sys.executable, "-S", "sim.py", "{n}", "{seed}"])
    result = select(seeker.scenario_grid(model, n=[1, 7]), procedure=Rinott(first_stage=4), delta=5)
    assert result.best == "n=7"
    assert 7 < result.mean < 8 and not result.warnings


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (python("import sys; sys.exit('no licence')"), "(?s)status 1.*no licence"),
        (python("print('3,5')"), "'3,5'.*decimal point"),
        (python("print('NaN')"), "nan.*not a finite number"),
        (python("pass", output="r.json"), "did not write 'r.json'"),
    ],
)
def test_a_failing_program_is_explained(model, message):
    with pytest.raises(seeker.ModelError, match=message):
        select({"a": model})


def test_a_bad_command_is_refused_at_once():
    with pytest.raises(seeker.InputError, match="No shell"):
        seeker.Command("sim --seed {seed}")
    with pytest.raises(seeker.InputError, match="'no-such-simulator' was not found"):
        seeker.Command(["no-such-simulator"])
    with pytest.raises(seeker.InputError, match=r"\['tanks'\].*\['tank'\]"):
        seeker.Problem(python("", "{tank}"), {"tanks": seeker.Integer(1, 2)}, direction="minimize")
