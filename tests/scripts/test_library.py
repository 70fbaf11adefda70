import subprocess
import sys

from fsopensees.versions import version


def python(code):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True
    ).stdout


def test_preload_lets_users_import_opensees_and_imports_nothing_itself():
    assert python(
        "import sys; from fsopensees.opensees import library\n"
        "from fsopensees.versions import version; library.preload(); version('openseespy')\n"
        "print('openseespy' in sys.modules)\n"
        "import openseespy.opensees as ops; print(ops is library.load(), ops.version())"
    ).split() == ["False", "True", version("openseespy")[:5]]


def test_an_opensees_that_cannot_be_imported_is_explained():
    assert "pip install" in python(
        "import sys; from fsopensees.opensees import library; from fsopensees.errors import FsopenseesError\n"
        "sys.modules['openseespy'] = None\n"
        "try: library.load()\n"
        "except FsopenseesError as error: print(error)"
    )
