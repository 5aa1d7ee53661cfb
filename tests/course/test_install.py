"""Installing outside the checkout, down to running a chapter. Slow, and needs the network."""

import os
import shutil
import subprocess
import sys
import tarfile

import course
import nbformat
import pytest
import yaml

pytestmark = pytest.mark.full
UV = os.environ.get("UV", "uv")  # `uv run` tells its own path
COLAB = [
    "ipykernel==6.17.1",
    "ipython==7.34.0",
    "ipywidgets==7.7.1",
    "matplotlib==3.10.0",
    "numpy==2.1.3",
    "scipy==1.16.3",
]
AN_EXERCISE = """
import varred_helpers as vr
f = vr.counted(lambda x: x**4)
plain = vr.check_exercise("3.2", lambda n, rng: f(rng.normal(size=n)).mean(), cost=f)
assert not plain and "plain sampling" in plain.message
"""


def run(*command, cwd):
    environment = {k: v for k, v in os.environ.items() if k not in ("VIRTUAL_ENV", "PYTHONPATH")}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    """uv builds the wheel from the sdist, so this tries both."""
    run(UV, "build", "--out-dir", folder, course.ROOT, cwd=folder)
    with tarfile.open(next(folder.glob("*.tar.gz"))) as sdist:
        assert sum(name.endswith(".ipynb") for name in sdist.getnames()) == len(
            course.all_notebooks()
        )
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the files as they are now, committed or not."""
    repository = folder / "repository"
    shutil.copytree(
        course.ROOT,
        repository,
        ignore=shutil.ignore_patterns(".*", "_build", "dist", "__pycache__"),
    )
    run("git", "init", "-q", cwd=repository)
    run("git", "add", ".", cwd=repository)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "test", cwd=repository)
    return f"git+{repository.as_uri()}"


def environment_with(folder, *requirements):
    """Returns the folder of its scripts."""
    run(UV, "venv", "--python", sys.executable, "env", cwd=folder)
    run(UV, "pip", "install", "--python", "env", *requirements, cwd=folder)
    return folder / "env" / ("Scripts" if os.name == "nt" else "bin")


@pytest.mark.parametrize("requirement", [wheel, git_url])
def test_install_copy_and_run_a_chapter_and_a_checked_exercise(requirement, tmp_path):
    scripts = environment_with(tmp_path, requirement(tmp_path))
    run(scripts / "varred", "--no-launch", "--no-solutions", cwd=tmp_path)
    copy = tmp_path / "varred-course"
    assert len(list(copy.rglob("*.ipynb"))) == len(course.chapters())

    chapter = copy / "08_antithetic_variates.ipynb"
    run(scripts / "jupyter-execute", "--inplace", chapter, cwd=copy)
    assert "widget-view" in chapter.read_text("utf-8")  # which only a fresh run leaves
    run(scripts / "python", "-c", AN_EXERCISE, cwd=copy)


def test_the_packages_of_environment_yml_can_test_a_notebook(tmp_path):
    _python, *packages = yaml.safe_load((course.ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    scripts = environment_with(tmp_path, *packages)
    run(scripts / "pip", "install", "--no-deps", "-e", course.ROOT, cwd=tmp_path)
    assert " passed" in run(scripts / "pytest", course.chapters()[0], cwd=course.ROOT)


def test_the_advice_for_colab_leaves_its_packages_alone_and_the_demos_work(tmp_path):
    scripts = environment_with(tmp_path, *COLAB, "pip", "nbclient")
    run(scripts / "pip", "install", "--no-deps", wheel(tmp_path), cwd=tmp_path)
    assert set(COLAB) <= set(run(scripts / "pip", "freeze", cwd=tmp_path).split())

    chapter = course.read(course.ROOT / "notebooks" / "03_importance_sampling.ipynb")
    probe = (course.ROOT / "tools" / "probes" / "demo_probe.py").read_text(
        "utf-8"
    ) + "work_every_demo()"
    chapter.cells.append(nbformat.v4.new_code_cell(probe))
    nbformat.write(chapter, tmp_path / "chapter.ipynb")
    run(scripts / "jupyter-execute", "--inplace", "chapter.ipynb", cwd=tmp_path)
    assert "ms a frame" in course.printed(course.read(tmp_path / "chapter.ipynb").cells[-1])


def test_a_fresh_clone_starts_without_uv_where_python_may_write_no_bytecode(tmp_path, monkeypatch):
    git_url(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.delenv("PYTHONPYCACHEPREFIX", raising=False)
    assert run(sys.executable, "start.py", "--version", cwd=tmp_path / "repository").strip()
    assert (tmp_path / "repository" / ".venv" / "pyvenv.cfg").exists()
