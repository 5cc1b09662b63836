import pytest

from solvers import ScenarioError, presets
from solvers.scenarios.files import decode, encode


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_files_open_in_any_unicode_encoding(encoding):
    for document in presets().values():
        assert decode(encode(document).replace("\n", "\r\n").encode(encoding)) == document


def test_text_that_looks_like_a_list_is_saved_as_it_is():
    document = {"name": "[\n 1,  2 ]", "T": [[-1e-9, 1.5], []]}
    assert decode(encode(document).encode()) == document


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b'{"version": 1,\n}', "line 2, column 1|line 1, column 14"),
        ('{"name": "Café"}'.encode("cp1252"), "not UTF-8"),
        (b'{"name": "a", "name": "b"}', "name: appears twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b" " * 5_000_001, "limit of 5 MB"),
        (b"1" * 9000, "must be an object"),
    ],
    ids=range(7),
)
def test_a_broken_file_is_explained(data, message):
    with pytest.raises(ScenarioError, match=message):
        decode(data)
