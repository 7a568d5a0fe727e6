import json
import shutil

import pytest

from tests.helpers import LOOP, ROOT, write_spec
from wsnm_check import InputError, claims, draw, load, refute, replay


def test_the_built_in_corpus_replays_and_covers_every_false_claim():
    report = replay()
    assert {claim.verdict for claim in report.claims} == {"holds"}
    assert {c.name for c in claims() if c.expected == "refuted"} <= {c.name for c in report.claims}


def test_saving_twice_keeps_one_entry(tmp_path):
    for engine in ("z3", "exhaustive"):
        refute(claims=["ssnm-exists"], size=2, engine=engine, seed=7, save=tmp_path)
    (path,) = tmp_path.iterdir()
    entry = json.loads(path.read_text())
    assert [entry[key] for key in ("format", "claim", "engine", "seed")] == [
        1,
        "ssnm-exists",
        "z3",
        7,
    ]


def test_an_entry_that_no_longer_fails_is_reported(tmp_path):
    entry = {"format": 1, "claim": "ssnm-exists", "instance": load(LOOP).to_dict()}
    (tmp_path / "entry.json").write_text(json.dumps(entry))
    assert replay(tmp_path).verdict == "refuted"


def test_a_users_corpus_moves_with_its_spec(tmp_path):
    (project := tmp_path / "project").mkdir()
    spec = write_spec(project, "claim('small')(lambda instance: instance.output.size < 2)")
    refute(spec, size=2, save=project / "found")
    moved = shutil.move(project, tmp_path / "moved")
    assert replay(moved / "found").verdict == "holds"


@pytest.mark.parametrize(
    "text",
    [None, "[]", '{"format": 2}', '{"format": 1, "claim": "gone", "instance": {"people": {}}}'],
)
def test_an_empty_or_damaged_corpus_is_no_pass(text, tmp_path):
    if text:
        (tmp_path / "entry.json").write_text(text)
    with pytest.raises(InputError) as caught:
        replay(tmp_path)
    assert caught.value.file.startswith(str(tmp_path))


def test_a_saved_counterexample_is_drawn_with_its_matching():
    (path,) = (ROOT / "specs" / "regressions").glob("any-order-terminates-*")
    assert draw(path).text == draw(load(path), "{(m1,w2)}").text != draw(load(path)).text
