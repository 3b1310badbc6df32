import pytest

from solver.config import load_config, preset_path
from solver.errors import InputError

DEFAULT = preset_path("default").read_text()


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("size =", "sise =", r"unknown key population.sise \(did you mean size"),
        ("[annealing]", "[anealing]", "unknown key anealing"),
        ("[sets.gain]", "[sets.gian]", "unknown key sets.gian"),
        ("gain is low", "gain is lwo", "rules.behaviour, rule 1: gain has no term 'lwo'"),
        ("gain is low", "closeness is far", "'closeness' is not one of gain, diversity"),
        ("gain is low", "gain is low or hihg", "gain has no term 'hihg'"),
        ("gain is low", "gain is low or", "should read 'VARIABLE is TERM'"),
        ("then phase is diversify", "then phase is diversify or intensify", "can't follow 'then'"),
        ("if gain is low then", "when gain is low", "should read 'if A is X"),
        ('"if gain is high then phase is intensify",', "", "no rule sets phase when gain is high"),
        ("diversify = [0, 0,", "diversify = [0.1, 0.1,", "sets.phase: no term covers the value 0"),
        ("diversify = [0, 0,", "diversify = [0.9, 0,", "3 or 4 rising numbers"),
        ("crossover_rate = 0.9", "crossover_rate = 9", "from 0 to 1, not 9"),
        ("crossover_rate = 0.9", "crossover_rate = nan", "from 0 to 1, not nan"),
        ("crossover_rate = 0.9", "crossover_rate = 0,9", r"not valid TOML.*line \d+"),
        ("migrate_every = 5", "migrate_every = 0.5", "must be a whole number"),
        ('operators = "default"', 'operators = "best"', "operators must be one of"),
        ("format = 1", "format = 2", "format 2 is unknown"),
    ],
)
def test_a_mistake_is_named(write, right, wrong, complaint):
    assert right in DEFAULT
    with pytest.raises(InputError, match=f"mine.toml: .*{complaint}"):
        load_config(write(DEFAULT.replace(right, wrong), "mine.toml"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_reads_a_copy_however_it_was_saved(write, encoding):
    saved = ("# réglages\n" + DEFAULT).replace("\n", "\r\n").encode(encoding)
    assert load_config(write(saved)) == load_config("default")


def test_what_a_file_leaves_out_comes_from_its_preset(write):
    config = load_config(write('operators = "paper"\n[population]\nsize = 5'))
    assert config.population.size == 5
    assert config.operators == load_config("paper").operators


def test_alternatives_in_a_rule_mean_a_rule_for_each(write):
    spelt_out = [f"if gain is {term} then phase is intensify" for term in ("low", "medium", "high")]
    joined = ["if gain is low or medium OR high then phase is intensify"]
    one, other = (load_config(write(f"[rules]\nbehaviour = {r}")) for r in (spelt_out, joined))
    assert one == other
