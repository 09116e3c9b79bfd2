import json
from pathlib import Path

import pytest

CASES = sorted((Path(__file__).parents[1] / "cases" / "files").iterdir())


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_case(folder, run, monkeypatch):
    monkeypatch.chdir(folder)
    expected = json.loads(Path("expected.json").read_text(encoding="utf-8"))
    (network,) = Path().glob("network.*")
    status, out, err = run("locate", network, "reports.csv", "--json", *expected["args"])
    if "error" in expected:
        assert (status, out) == (2, "")
        assert all(word in err for word in expected["error"])
        return
    result = json.loads(out)
    assert status == 0
    assert sorted(row["node"] for row in result["candidates"]) == expected["candidates"]
    assert all(word in " ".join(result["warnings"]) for word in expected.get("warning", []))
    size = json.loads(run("info", network, "--json").out)
    assert all(size[key] == expected[key] for key in ("nodes", "edges") if key in expected)
