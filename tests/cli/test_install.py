import re
import shutil
import subprocess
from pathlib import Path

import pytest

from command import ROOT, UFLAB, outcomes, summary, table, uflab


def call(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_example_builds_against_a_moved_installation():
    call("cmake", "--install", UFLAB.parent, "--prefix", Path("first").absolute())
    prefix = Path(shutil.move("first", "moved here")).absolute()
    example = prefix / "share/uflab/examples/custom-algorithm"
    call("cmake", "-S", example, "-B", "own", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", "own")
    program = Path("own/my-search").absolute()
    uflab("run", example / "climb.toml", "--replications", 2, ranks=2, program=program)
    assert table("algorithms", "results/climb.h5")["name"] == ["climb", "climb", "pso"]
    assert {run["evaluations"] for run in outcomes("results/climb.h5").values()} == {10000}
    assert "verified 90 runs" in uflab("verify", "results/climb.h5").stdout

    # Both programs must use the installation's Python package, and not the checkout's.
    (prefix / "share/uflab/python/uflab/__main__.py").write_text("def main(): print('installed')")
    for installed in [program, prefix / "bin/uflab"]:
        done = uflab("plot", "results/climb.h5", "-o", "page", program=installed)
        assert done.stdout == "installed\n"


def test_the_installed_manual_has_no_dead_links():
    call("cmake", "--install", UFLAB.parent, "--prefix", Path("first").absolute())
    manual = Path(shutil.move("first", "moved")) / "share/doc/uflab"
    targets = [page.parent / link for page in [manual / "README.md", *manual.glob("docs/*.md")]
               for link in re.findall(r"\]\(([^#:)]+)[#)]", page.read_text())]
    assert any("examples" in target.parts for target in targets)
    assert [target for target in targets if not target.exists()] == []


@pytest.mark.skipif(not (shutil.which("dpkg-shlibdeps") and shutil.which("file")),
                    reason="dpkg-dev and file aren't installed")
def test_the_debian_package_runs_the_main_job():
    call("cpack", "--config", UFLAB.parent / "CPackConfig.cmake", "-B", "package")
    (package,) = Path("package").glob("uflab_*.deb")
    assert "libhdf5" in call("dpkg-deb", "--field", package, "Depends")
    call("dpkg-deb", "--extract", package, "root")
    uflab("run", "root/usr/share/uflab/configs/demo.toml", "--replications", 1, ranks=2,
          program=Path("root/usr/bin/uflab").absolute())
    assert {row["reference_kind"] for row in summary("results/demo.h5")} == {"optimal"}
    assert Path("root/usr/share/uflab/jobs/run.sbatch").exists()


def test_a_sites_fast_math_is_undone():
    Path("CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.18)
        project(probe CXX)
        include("{ROOT}/cmake/CompilerOptions.cmake")
        add_executable(probe probe.cpp)
        target_link_libraries(probe uflab_options)""")
    Path("probe.cpp").write_text("""
        #include <cstdio>
        int main() {
          volatile double zero = 0, tiny = 1e-310;
          std::printf("%d %d %d", __builtin_isnan(zero / zero) != 0, __builtin_isinf(1 / zero) != 0,
                      tiny / 2 > 0);
        }""")
    call("cmake", "-B", "fast", "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS=-ffast-math")
    call("cmake", "--build", "fast")
    assert call("fast/probe") == "1 1 1"


def test_every_configuration_is_valid():
    Path("configs").mkdir()
    Path("examples").symlink_to(ROOT / "examples")
    for path in (ROOT / "configs").glob("*.toml"):
        if path.stem == "tuning":
            continue  # It isn't for `run`. test_tune.py gives it to `tune`.
        before, after = path.read_text().split("instances = [")
        copy = Path("configs/c.toml")
        copy.write_text(f'{before}instances = ["gen-m-3x3-1"]{after.split("]", 1)[1]}')
        assert f"results/{path.stem}.h5" in uflab("run", copy, "--dry-run").stdout
