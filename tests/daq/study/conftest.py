import pytest

from tests.daq.study.made_up import Commands


@pytest.fixture
def cli(tmp_path, capsys):
    return Commands(tmp_path, capsys)
