"""Files and links as each released format version saved them. Add to `samples`; never change what is there."""

import base64
from pathlib import Path

import pytest

from solvers import read_scenario
from solvers.scenarios.document import MODELS
from tests.layouts.user import User

SAMPLES = sorted((Path(__file__).parent / "samples").glob("v*/*.json"))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_saved_file_and_its_link_open_whole(path):
    user = User()
    user.send(do="link", value=path.with_suffix(".link").read_text().strip())
    assert (user.scenario, user.text("notice")) == (read_scenario(path), "")
    assert user.reply["workspace"]["options"]["scale"] == "log"
    user = User()
    user.send(do="file", name=path.name, value=base64.b64encode(path.read_bytes()).decode())
    assert user.scenario == read_scenario(path)


def test_every_model_has_a_sample():
    assert {read_scenario(path)["model"] for path in SAMPLES} == set(MODELS)
