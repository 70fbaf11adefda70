"""The manual's commands, Python and TOML are run as written, and its links and keys are whole."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest
from small import ROOT, run

from fsopensees.study import reading, schema

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)
    assert found
    return found


@pytest.fixture
def checkout(tmp_path):
    for folder in ("examples", "models", "records"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


@pytest.mark.parametrize("page", ["tutorial.md", "commands.md"])
def test_commands(page, checkout):
    for line in "".join(blocks(page, "sh")).splitlines():
        done = run(*shlex.split(line)[1:], cwd=checkout)
        assert done.returncode == 0, (line, done.stdout, done.stderr)


def test_python(checkout):
    (checkout / "page.py").write_text("\n".join(blocks("python.md", "python")), encoding="utf-8")
    command = [sys.executable, "-X", "utf8", "page.py"]
    done = subprocess.run(command, cwd=checkout, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", ["study.md", "buildable.md", "nonlinear.md"])
def test_studies(page):
    tables = tomllib.loads(blocks("study.md", "toml")[0]) | tomllib.loads(blocks(page, "toml")[0])
    assert reading.checked(reading.anchored(tables, ROOT, page), page).dampers.c_max == 10000


def test_every_key_of_a_study_is_described():
    tables = [
        value
        for value in vars(schema).values()
        if isinstance(value, type) and issubclass(value, schema.Table)
    ]
    keys = {key for table in tables for key in table.model_fields}
    assert not [key for key in keys if not re.search(rf"(`\[*|[{{,] ){key}(\]*`| =)", text("study.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                file,
                anchor,
            )
