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
NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?"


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


def test_commands(checkout):
    for line in "".join(blocks("commands.md", "sh")).splitlines():
        done = run(*shlex.split(line)[1:], cwd=checkout)
        assert done.returncode == 0, (line, done.stdout, done.stderr)


def reads_like(shown, printed, tolerance):
    """The same words, and nearly the same numbers. The frame is symmetric, so either side may govern."""
    shown, printed = (re.sub(r'"[LR]?(\d)[ab]?"', r"\1", line) for line in (shown, printed))
    words, numbers = [], []
    for line in (shown, printed):
        words.append(re.sub(NUMBER, "#", line).split())
        numbers.append([float(found.replace(",", "")) for found in re.findall(NUMBER, line)])
    return words[0] == words[1] and numbers[1] == pytest.approx(numbers[0], rel=tolerance)


def test_the_tutorial_shows_what_its_commands_print(checkout):
    (checkout / "order.csv").write_text(blocks("tutorial.md", "csv")[0], encoding="utf-8")
    for block in blocks("tutorial.md", "console"):
        command, *shown = block.splitlines()
        arguments = shlex.split(command)[2:]
        done = run(*arguments, cwd=checkout)
        assert done.returncode == 0, (command, done.stdout, done.stderr)
        printed = iter((done.stdout + done.stderr).replace("\\", "/").splitlines())
        for line in (line for line in shown if line not in ("", "...")):
            # The optimum is flat, so a design's single dampers are less certain than its total.
            tolerance = 0.15 if arguments[0] == "design" and line[0].isdigit() else 0.02
            assert any(reads_like(line, other, tolerance) for other in printed), (line, done.stdout)
    written = (checkout / "steel/study.toml").read_text(encoding="utf-8").splitlines()
    assert set(blocks("tutorial.md", "toml")[0].splitlines()) - set(written) == {"  # ..."}


def test_python(checkout):
    (checkout / "page.py").write_text("\n".join(blocks("python.md", "python")), encoding="utf-8")
    command = [sys.executable, "-X", "utf8", "page.py"]
    done = subprocess.run(command, cwd=checkout, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", ["study.md", "buildable.md", "nonlinear.md", "prices.md"])
def test_studies(page):
    for block in blocks(page, "toml"):
        tables = tomllib.loads(blocks("study.md", "toml")[0]) | tomllib.loads(block)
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


def test_the_readme_lists_every_page():
    manual = PAGES[0].read_text(encoding="utf-8").split("## Manual")[1]
    assert not [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in manual]


def test_the_architecture_page_names_the_code_as_it_is():
    package, named = ROOT / "fsopensees", set(re.findall(r"`([\w/]+(?:/|\.py))`", text("architecture.md")))
    there = [*package.rglob("*"), *ROOT.glob("*"), *ROOT.glob("tests/*"), *ROOT.glob("benchmarks/*")]
    paths = {path.as_posix() + "/" * path.is_dir() for path in there}
    places = {path.name + "/" * path.is_dir() for path in package.glob("[a-z]*")}
    assert not places - named
    assert {name for name in named if not any(p.endswith(f"/{name}") for p in paths)} <= {"dampers.py"}
