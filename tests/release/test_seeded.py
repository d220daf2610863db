import pytest

from tests.release.records import assert_same, recorded
from tests.release.seeded import PROGRAMS

THEN = recorded("seeded")


@pytest.mark.parametrize("name", THEN)
def test_a_seeded_program_gives_what_it_gave_in_the_first_release(name):
    assert_same(PROGRAMS[name]().to_dict(), THEN[name])
