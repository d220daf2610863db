import pytest

import seeker

TABLE = """scenario,cost
A,10.25
A,12.75
A,11.13
A,14.31
A,12.11
B,20.42
B,25.17
B,22.96
B,21.05
B,22.4
"""


def test_an_unlabelled_mean_under_each_scenario_of_a_long_table_is_asked_about(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text(TABLE)
    with pytest.raises(seeker.InputError, match=r"mean of its values.*--skip-rows 6 11.*row 11"):
        seeker.compare(path, direction="minimize")
    for answer, n in (({"skip_rows": [6, 11]}, 4), ({"last_row": 11}, 5)):
        assert [s.n for s in seeker.compare(path, direction="minimize", **answer).scenarios] == [
            n,
            n,
        ]
