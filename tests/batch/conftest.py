import pytest

FORECAST = "start,calls,aht\n2025-03-12 09:00,100,180\n2025-03-12 09:30,140,180\n"


@pytest.fixture
def sites(tmp_path):
    (folder := tmp_path / "sites").mkdir()
    (folder / "North.csv").write_text(FORECAST)
    (folder / "South.txt").write_text(FORECAST.replace(",1", ",2").replace(",", "\t"))
    return folder


@pytest.fixture
def out(tmp_path):
    return tmp_path / "plans"
