"""One build, from a clone, gives every installation that is tested here."""

import re
import shutil
from pathlib import Path

import pytest

from installing import need, shell
from support import ROOT, code_blocks

# It builds several times faster, and installs the same files.
QUICK = "-DCMAKE_BUILD_TYPE=None -DQSWEEP_VECTOR_PATHS= -DBUILD_TESTING=OFF"


def clone(folder):
    """Of the sources as they are now, committed or not."""
    shell(folder, """
        git init --quiet --bare origin.git
        git --git-dir=origin.git --work-tree="$1" add --all
        git --git-dir=origin.git --work-tree="$1" -c user.name=test -c user.email=test@localhost \
            commit --quiet --message Sources
        git clone --quiet "file://$PWD/origin.git" clone""", ROOT)
    return folder / "clone"


def follow_the_manual(sources, **settings):
    page = ROOT / "docs/install.md"
    blocks = [text for language, text in code_blocks(page) if language == "bash"]
    if not can_package():
        blocks = [block for block in blocks if "cpack" not in block]
    # What the page promises of a shell that is set up as it says.
    check = """[ "$(command -v qsweep)" = ~/.local/bin/qsweep ]
               complete -p qsweep
               "$QSWEEP_PYTHON" -c 'import qsweep; qsweep.models()'"""
    shell(sources, "".join(blocks) + check, **settings)


def can_package():
    return all(map(shutil.which, ["dpkg-shlibdeps", "file"]))


def copy_library(sources, name, folder):
    cache = (sources / "build/CMakeCache.txt").read_text()
    found = Path(re.search(f"^{name}_LIBRARY:FILEPATH=(.*)", cache, re.MULTILINE)[1])
    for file in found.parent.glob(found.name + "*"):
        shutil.copy(file, folder)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A folder with the installations, from which the sources and the build are gone."""
    need("git")
    folder = tmp_path_factory.mktemp("site").resolve()
    by_prefix, by_compiler = folder / "by-prefix/lib", folder / "by-compiler/lib"
    for made in [folder / "home", by_prefix, by_compiler]:
        made.mkdir(parents=True)
    sources = clone(folder)
    shell(sources, f"""export LIBRARY_PATH=$2/lib${{LIBRARY_PATH:+:$LIBRARY_PATH}}
                       cmake -B build {QUICK} -DCMAKE_PREFIX_PATH="$1;$2" """,
          by_prefix.parent, by_compiler.parent)
    follow_the_manual(sources, HOME=folder / "home")
    (folder / "home/.local").rename(folder / "moved")
    for package in sources.glob("build/*.deb"):
        package.rename(folder / "qsweep.deb")

    # As on a cluster: one library is found by CMake alone, and the other by the compiler too.
    copy_library(sources, "CSV", by_prefix)
    copy_library(sources, "NLOPT", by_compiler)
    shell(sources, """cmake -B build -U CSV_LIBRARY -U NLOPT_LIBRARY
                      cmake --build build --target product --parallel 2
                      cmake --install build --prefix ../cluster""")
    shutil.rmtree(sources)
    return folder


@pytest.fixture(scope="session")
def package(site):
    if not can_package():
        pytest.skip("making a Debian package takes dpkg-dev and file")
    return site / "qsweep.deb"


@pytest.fixture(scope="session")
def unpacked(site, package):
    shell(site, 'dpkg-deb --extract "$1" unpacked', package)
    return site / "unpacked/usr"


@pytest.fixture(scope="session")
def moved(site):
    return site / "moved"


@pytest.fixture(params=["moved", "unpacked"])
def prefix(request):
    return request.getfixturevalue(request.param)
