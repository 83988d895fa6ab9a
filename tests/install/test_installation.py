"""An installation that has been moved, and the Debian package, used from another folder."""

import re
import shlex

import pytest

import support
from installing import need, shell


def test_it_sweeps_and_draws(prefix, tmp_path):
    (tmp_path / "link").symlink_to(prefix / "bin/qsweep")
    shell(tmp_path, """./link run "$1/share/qsweep/sweeps/fb-fig6.yaml" -o installed.h5
                       ./link plot installed.h5
                       ./link report installed.h5""", prefix)
    assert (tmp_path / "installed.png").read_bytes().startswith(b"\x89PNG")
    assert "exploreFrontiers" in (tmp_path / "installed.html").read_text()
    support.assert_identical(tmp_path / "installed.h5",
                             support.run(tmp_path, support.SWEEPS / "fb-fig6.yaml"))


@pytest.mark.parametrize("installation, folder", [("moved", "share/qsweep/python"),
                                                  ("unpacked", "lib/python3/dist-packages")])
def test_python_solves_with_the_installed_library(request, tmp_path, installation, folder):
    prefix = request.getfixturevalue(installation)
    script = """import qsweep
print(qsweep.solve("mg1", arrival_rate=1, mu1=2, mu2=1, q=0, discipline="fcfs").mean_jobs)
print(open("/proc/self/maps").read())"""
    lines = shell(tmp_path, '"$QSWEEP_PYTHON" -c "$1"', script,
                  PYTHONPATH=prefix / folder).splitlines()
    assert float(lines[0]) == pytest.approx(1)
    assert any(f"{prefix}/lib" in line and "libqsweep" in line for line in lines)


def test_c_builds_with_the_cmake_package(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.25)
        project(user C)
        find_package(qsweep 1.0 REQUIRED)
        add_executable(solve "{prefix}/share/qsweep/examples/solve.c")
        target_link_libraries(solve qsweep::qsweep)""")
    shell(tmp_path, 'cmake -B build -DCMAKE_PREFIX_PATH="$1"; cmake --build build', prefix)
    assert shell(tmp_path, "build/solve").count(" ok ") == 5


def test_c_builds_with_pkg_config(prefix, tmp_path):
    need("pkg-config")
    example = prefix / "share/qsweep/examples/solve.c"
    [command] = re.findall(r"cc solve\.c .*", example.read_text())
    [description] = prefix.rglob("qsweep.pc")
    (tmp_path / "solve.c").symlink_to(example)
    assert shell(tmp_path, command, PKG_CONFIG_PATH=description.parent).count(" ok ") == 5


@pytest.mark.parametrize("folder", ["docs", "sweeps", "jobscripts"])
def test_folders_are_installed_whole(prefix, folder):
    def files(root):
        return {file.relative_to(root): file.stat().st_mode & 0o100
                for file in (root / folder).rglob("*") if ".h5" not in str(file.relative_to(root))}

    assert files(prefix / "share/qsweep") == files(support.ROOT)


def test_a_clusters_libraries_are_found_at_run_time(site):
    loaded = shell(site, "ldd cluster/bin/qsweep")
    assert f"=> {site}/by-prefix/lib/libcsv" in loaded
    assert f"=> {site}/by-compiler/lib/libnlopt" in loaded


def test_the_package_depends_on_what_it_uses(site, package):
    depends = shell(site, 'dpkg-deb --field "$1" Depends', package)
    names = {item.split()[0] for item in re.split("[,|]", depends)}
    project = (support.ROOT / "analysis/pyproject.toml").read_text()
    modules = re.findall(r'"(\w+)', re.search("^dependencies = (.*)", project, re.MULTILINE)[1])
    assert {"python3", "libopenblas0-openmp", *(f"python3-{name}" for name in modules)} <= names
    for library in ["c6", "gomp", "openmpi", "hdf5", "lapacke", "yaml", "csv", "nlopt", "xxhash"]:
        assert any(name.startswith("lib" + library) for name in names), library
    assert [name for name in names if name.endswith("-dev")] == []


def test_the_packages_files_are_roots_and_under_usr(site, package):
    for line in shell(site, 'dpkg-deb --contents "$1"', package).splitlines():
        mode, owner, _, _, _, path, *_ = line.split()
        assert mode in ["drwxr-xr-x", "-rwxr-xr-x", "-rw-r--r--", "lrwxrwxrwx"], line
        assert owner == "root/root" and path.startswith("./usr/"), line


def commands():
    return re.findall(r"^  (\w+) ", support.qsweep("--help").stdout, re.MULTILINE)


def options(command):
    text = support.qsweep(command, "--help").stdout
    return set(re.findall(r"^ +(?:-\w\b[^,]*, )?(--[\w-]+)", text, re.MULTILINE))


def test_the_man_page_has_every_command_and_option(prefix, tmp_path):
    need("man", "groff")
    page = shell(tmp_path, 'PATH=$1/bin:$PATH man --warnings qsweep 2>warnings', prefix,
                 MANPATH="", MANWIDTH="80", LC_ALL="C")
    assert (tmp_path / "warnings").read_text() == ""
    parts = re.split(r"^   (\w+)\n", page, flags=re.MULTILINE)
    sections = dict(zip(parts[1::2], parts[2::2]))
    assert list(sections) == commands()
    for command, text in sections.items():
        assert options(command) - {"--help"} <= set(text.split()), command
    assert "onoff-multi" in page and "75 stopped" in page


def complete(prefix, line):
    """What Tab offers at the end of the line."""
    words = shlex.split(line) + [""] * line.endswith(" ")
    return shell(prefix, """set +eu +o pipefail
        source share/bash-completion/completions/qsweep
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        read -r _ _ _ _ function _ < <(complete -p qsweep)
        "$function" bin/qsweep "${@: -1}" "${@: -2:1}"
        echo "${COMPREPLY[@]}" """, *words).split()


@pytest.mark.parametrize("line, offers", [
    ("qsweep ru", ["run"]),
    ("qsweep --v", ["--version"]),
    ("qsweep help me", ["merge"]),
    ("qsweep run spec.yaml --th", ["--threads"]),
    ("qsweep models fb", ["fb", "fb-multi"]),
    ("qsweep solve sr", ["srpt"]),
    ("qsweep simulate fb K=2 mu", ["mu1=", "mu2="]),
    ("qsweep solve fb --json arr", ["arrival_rate="]),
    ("qsweep plot result.h5 --scale l", ["linear", "log"]),
    # Nothing, so that the shell offers files.
    ("qsweep run ", []),
    ("qsweep run spec.yaml -o ", []),
    ("qsweep models fb ", []),
    ("qsweep solve fb mu1 = ", []),
    ("qsweep solve spec.yaml ", []),
    ("qsweep absent --", []),
])
def test_completion(moved, line, offers):
    assert complete(moved, line) == offers


def test_completion_has_every_command_and_option(moved):
    assert set(commands()) < set(complete(moved, "qsweep "))
    for command in commands():
        assert set(complete(moved, f"qsweep {command} --")) == options(command)
