import pytest

import seeker
from seeker import Categorical, InputError, Integer


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    def model(rng, **design):
        return {"cost": design["S"] + rng.normal(), "n nurses": 2, "N": 5, "mood": "calm"}

    space = {"S": Integer(0, 1), "s": Integer(0, 2), "rule": Categorical(["fifo", "spt"])}
    problem = seeker.Problem(model, space, direction="minimize", objective="cost")
    database = tmp_path_factory.mktemp("names") / "policy.db"
    generators = [seeker.search.Exhaustor(replications=2)]
    seeker.optimize(problem, delta=1, generators=generators, selection=None, database=database)
    return seeker.load(database)


@pytest.mark.parametrize(
    ("query", "fault"),
    [
        (lambda run: run.systems("s = 1"), "'s' is called s_"),
        (lambda run: run.systems('"s" = ?', [1]), "'s' is called s_"),
        (lambda run: run.systems(order_by="[s] DESC"), "'s' is called s_"),
        (lambda run: run.systems("N > 2"), "'N' is called N_"),
        (lambda run: run.systems('"n nurse" > 0'), "no such column: n nurse"),
        (lambda run: run.systems('rule = "fifo" AND S < "n nurse"'), "no such column: n nurse"),
        (lambda run: run.replications('"rule" > 0'), "no such column: rule"),
        (lambda run: run.sql("SELECT t.s FROM systems_latest t"), "'s' is called s_"),
        (lambda run: run.sql('SELECT "n nurse" FROM systems_latest'), "no such column: n nurse"),
    ],
)
def test_a_name_that_would_be_misread_is_refused_with_the_columns(run, query, fault):
    with pytest.raises(InputError, match=f'{fault}.*columns.*"n nurses"'):
        query(run)


def test_right_names_aliases_and_text_in_double_quotes_still_work(run):
    assert len(run.systems("s_ = 1 AND S = 0 AND RULE != 's' -- s")) == 2
    assert len(run.systems('"n nurses" = :s AND rule = "fifo" AND n = 2', {"s": 2})) == 6
    assert len(run.systems('rule LIKE "f%" AND status != "excluded"')) == 6
    assert len(run.replications('mood = "calm"')) == 24
    assert len(run.sql("SELECT s.S FROM systems_latest s WHERE s.s_ = 1")) == 4
    assert len(run.sql('SELECT * FROM system_variables WHERE variable = "rule"')) == 12
