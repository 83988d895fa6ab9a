"""The manual is run: on each page, the `sh` and `python` blocks in order, in a scratch folder.

A `yaml` or `csv` block is saved under the name in its first line (`# NAME`); a whole spec without
a name is just run. `bash` blocks build or install, and belong to tests/install and to CI itself;
`slurm` blocks to tests/slurm; and the recipes for other readers to tests/analysis.
"""

import os
import re
import subprocess
import sys

import pytest

from support import BUILD, ROOT, code_blocks, environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def run_in(folder, *words):
    settings = {"PATH": f"{BUILD}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT / "analysis"),
                "MPLBACKEND": "Agg", "QSWEEP_PYTHON": sys.executable,
                "OMPI_MCA_rmaps_base_oversubscribe": "1"}
    done = subprocess.run(words, cwd=folder, env=environment(settings), capture_output=True,
                          text=True, timeout=600)
    assert done.returncode == 0, f"{words[-1]}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_its_commands_and_specs_run(tmp_path, page):
    for folder in ["sweeps", "examples", "jobscripts"]:
        (tmp_path / folder).symlink_to(ROOT / folder)
    (tmp_path / "build").symlink_to(BUILD)
    python = ""
    for language, text in code_blocks(page):
        assert language, f"a block has no language: {text}"
        named = re.match(r"# (\S+\.(yaml|csv))\b.*\n", text)
        if named:
            (tmp_path / named[1]).write_text(text[named.end():])
        if language == "yaml" and re.search("^model:", text, re.MULTILINE):
            (tmp_path / "block.yaml").write_text(text)
            run_in(tmp_path, "qsweep", "run", "block.yaml", "--force")
        elif language == "sh":
            run_in(tmp_path, "bash", "-euo", "pipefail", "-c", text)
        elif language == "python":
            python += text
    if python:
        run_in(tmp_path, sys.executable, "-c", python)


def test_links_lead_somewhere_and_every_page_is_linked():
    targets = {(page.parent / link).resolve() for page in PAGES
               for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())}
    assert [target for target in targets if not target.exists()] == []
    assert [page.name for page in PAGES[1:] if page not in targets] == []
