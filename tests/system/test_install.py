"""The binary, installed outside the checkout, serves the demo from an empty folder."""

import re
import shutil
import subprocess
import tarfile

import pytest

from harness import ROOT, TARGET, Portal, get

# Dependencies are built once for both ways, and apart from the checkout's own binary.
BUILD = TARGET / "install"


@pytest.fixture(scope="module", autouse=True)
def built_dependencies():
    """They start as a copy of the checkout's, which takes seconds where building them takes minutes."""
    if not BUILD.exists():
        ours = shutil.ignore_patterns("*parvis*", "portal-*", "incremental")
        shutil.copytree(TARGET / "debug", BUILD / "debug", ignore=ours)


def from_crate(folder):
    subprocess.run(
        ["cargo", "package", "--locked", "--allow-dirty", "--no-verify", "--target-dir", folder], cwd=ROOT, check=True
    )
    with tarfile.open(next(folder.glob("package/parvis-*.crate"))) as crate:
        crate.extractall(folder / "crate", filter="data")
    return ["--path", next((folder / "crate").iterdir())]


def from_git(folder):
    """A repository of the files as they are now, committed or not."""
    listed = ["git", "ls-files", "--cached", "--others", "--exclude-standard", "-z"]
    for name in subprocess.check_output(listed, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (folder / "repository" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / "repository" / name)
    git = ["git", "-C", folder / "repository", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in [["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]]:
        subprocess.run(git + command, check=True)
    return ["--git", (folder / "repository").as_uri(), "parvis"]


@pytest.mark.parametrize("source", [from_crate, from_git])
def test_an_installed_binary_serves_the_demo(tmp_path, source):
    install = ["cargo", "install", "--locked", "--debug", "--root", tmp_path, "--target-dir", BUILD]
    subprocess.run(install + source(tmp_path), cwd=tmp_path, check=True)
    with Portal(tmp_path / "empty", binary=tmp_path / "bin/parvis") as portal:
        home = get(portal.url).decode()
        files = re.findall(r'"(/(?:assets|demo)/[^"]+)"', home)
        assert "Valmerine" in home and len(files) > 10
        assert all(get(portal.url + path) for path in files)
