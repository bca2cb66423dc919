import re

import pytest

from rice_dashboard.cli import main
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.lessons import lesson_files, title_of
from rice_dashboard.scenario.links import to_query
from rice_dashboard.scenario.scenario import Scenario
from tests.support.links import opened
from tests.support.paths import ROOT
from tests.support.servers import free_port

EXAMPLE = re.search(
    r"```toml\n(.*?)```", (ROOT / "docs/lessons.md").read_text(encoding="utf-8"), re.DOTALL
)[1]


@pytest.fixture
def own(tmp_path, monkeypatch):
    monkeypatch.setenv("RICE_LESSONS", str(tmp_path))
    return tmp_path / "2 Resonance.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_teachers_lesson_is_offered_and_follows_its_file(own, encoding):
    own.write_text(EXAMPLE.replace("Resonance", "Résonance"), encoding=encoding, newline="\r\n")
    assert [*map(title_of, lesson_files())][8:] == ["Résonance"]
    s, messages = opened("lesson=Resonance&reveal=on")
    assert (s["drive"], s["drive_omega"], s.pin["drive_omega"], messages) == (0.6, 1, 2, [])
    own.write_text(
        EXAMPLE.replace('"drive_omega=1"', '"http://localhost:5006/app?figure=12"'),
        encoding=encoding,
    )
    s = edited(edited(Scenario(theme="dark"), "lesson", "resonance"), "reveal", "on")
    assert (s["drive"], s.u, s.figure, s.theme) == (0, ("mean",), 0, "dark")
    own.unlink()
    assert opened(to_query(s)) == (s.replace(lesson="", reveal="off", dt=None), [])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("predict", "predikt", "step 1: A key must be one of .* Did you mean 'predict'"),
        ("answer = 2", "answer = 3", "step 1: answer must be a whole number from 1 to 2"),
        ("answer = 2", 'answer = "2"', "answer must be a whole number, but it is '2'"),
        ("beta=0.2", "beta=-1", "step 1: beta cannot be negative"),
        ("drive_omega=1", "lesson=inertia", "cannot lead into a lesson"),
        ('"u"]', '"level"]', "A control must be one of"),
        ('"Resonance"', "“Resonance”", "line 2.* straight quotes"),
        ("twice", r"2\beta", r"cannot hold LaTeX, but it has \\beta"),
        ("answer = 2", "", "choices need an answer"),
        ("[[step]]", "[step]", r"Begin each step with a line \[\[step\]\]"),
        ("format = 1", "format = 2\nnew = 1", "Upgrade"),
        ("format = 1", "#" * 100_000, "up to 100,000 bytes"),
        ("Resonance", "R\udce9sonance", "line 2 is not. Save it as UTF-8"),
    ],
    ids=lambda text: ascii(text[:16]),
)
def test_a_faulty_lesson_is_explained_by_the_command_and_by_the_page(
    own, old, new, message, capsys
):
    own.write_text(EXAMPLE.replace(old, new), encoding="utf-8", errors="surrogateescape")
    with pytest.raises(SystemExit):
        main(["--port", str(free_port()), "--lessons", str(own.parent)])
    s, (objection,) = opened("lesson=resonance&beta=2")
    assert s == Scenario(beta=2)
    for said in objection, capsys.readouterr().err:
        assert re.search(f"2 Resonance.toml.*{message}", said)
