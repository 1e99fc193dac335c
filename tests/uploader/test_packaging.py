import subprocess
import sys
import tomllib
from pathlib import Path
from zipfile import ZipFile

ROOT = Path(__file__).parents[2]
_RUN_FROM_WHEEL = """
import sys
sys.path.insert(0, sys.argv[1])
import uploader.cli
assert uploader.cli.__file__.startswith(sys.argv[1])
print(*{name.partition(".")[0] for name in sys.modules})
"""


def test_it_builds_alone_and_runs_without_the_portals_packages(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT / "uploader", check=True, capture_output=True)
    [wheel] = tmp_path.glob("ecg_uploader-*.whl")
    with ZipFile(wheel) as archive:
        assert "uploader/system/ecg-uploader.service" in archive.namelist()

    loaded = subprocess.check_output([sys.executable, "-c", _RUN_FROM_WHEEL, wheel], cwd=tmp_path, text=True)
    assert not {"django", "numpy", "scipy", "acquisition", "analysis", "ecgportal"} & set(loaded.split())
    dependencies = tomllib.loads((ROOT / "uploader/pyproject.toml").read_text())["project"]["dependencies"]
    assert [name.partition(">")[0] for name in dependencies] == ["gpiozero", "pyserial", "requests"]
