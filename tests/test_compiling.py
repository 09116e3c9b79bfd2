import os
import shutil
import subprocess
import sys
from pathlib import Path

import prefloc

CALLEE = "from prefloc.compiling import kernel\n@kernel\ndef inner():\n    return {}\n"
CALLER = """
from callee import inner
from prefloc.compiling import kernel
@kernel
def outer():
    return inner()
print(outer(), sum(outer.stats.cache_hits.values()))
"""


def value_and_cache_hits(folder, **environment):
    (folder / "caller.py").exists() or (folder / "caller.py").write_text(CALLER)
    inherited = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", str(folder / "caller.py")]
    return subprocess.check_output(command, env=inherited | environment, text=True).split()


def test_a_change_in_a_kernel_of_another_file_is_noticed(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    assert value_and_cache_hits(tmp_path, **cache) == ["1", "0"]
    assert value_and_cache_hits(tmp_path, **cache) == ["1", "1"]
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert value_and_cache_hits(tmp_path, **cache) == ["2", "0"]


def test_an_install_that_cannot_be_written_to(tmp_path):
    package = Path(prefloc.__file__).parent
    shutil.copytree(package, tmp_path / "prefloc", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the folder's place stops even root, whom permissions do not.
    (blocked := tmp_path / "prefloc" / "__pycache__").touch()
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    assert value_and_cache_hits(tmp_path, XDG_CACHE_HOME=str(blocked)) == ["1", "0"]
    assert value_and_cache_hits(tmp_path, XDG_CACHE_HOME=str(tmp_path / "user")) == ["1", "0"]
    assert value_and_cache_hits(tmp_path, XDG_CACHE_HOME=str(tmp_path / "user")) == ["1", "1"]
    assert list((tmp_path / "user" / "prefloc").rglob("*.nbi"))
