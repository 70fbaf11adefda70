import pytest

from fsopensees.motions import read_records


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Save a text as a record file, under a name that says nothing of its format, and read it."""
    path = tmp_path_factory.mktemp("record") / "quake.txt"

    def save_and_read(text, encoding="utf-8", **options):
        path.write_bytes(text.encode(encoding))
        return read_records([path], **options)

    return save_and_read


@pytest.fixture
def folder(tmp_path):
    def fill(files):
        for name, content in files.items():
            path = tmp_path / "job [1]" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "job [1]"

    return fill
