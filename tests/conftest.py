import contextlib
import shutil
from typing import NamedTuple

import matplotlib as mpl
import pytest
from hypothesis import settings

from prefloc.cli import main

mpl.use("Agg")
settings.register_profile("repeatable", derandomize=True, deadline=None)
settings.load_profile("repeatable")


def pytest_make_parametrize_id(val, argname):
    # Packed bytes hold the time of packing, and parallel workers must agree on each test's name.
    return argname if isinstance(val, bytes) else None


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert main(["demo", "-o", str(folder)]) == 0
    return folder


@pytest.fixture
def in_demo(demo_folder, tmp_path):
    """A copy of the demo's files as the working folder."""
    shutil.copytree(demo_folder, tmp_path / "demo")
    with contextlib.chdir(tmp_path / "demo"):
        yield tmp_path / "demo"
