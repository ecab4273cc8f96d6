"""Names the benchmark's models, and keeps them unpacked and converted in a work folder."""

import lzma
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

from . import convert

MEDIUM = ("brp", "consensus", "csma", "nand", "zeroconf")
LARGE = ("brp", "consensus", "crowds", "nand", "wlan", "zeroconf")
XLARGE = ("brp", "nand", "wlan", "zeroconf")
AUT = ("ant_300x300", "brp_2000_25", "selfstab_11", "sharedcoin_2_40", "sharedcoin_3_2")
FLOWSIM = ("crypt4", "crypt5", "crypt6", "mutual3", "stabilising0", "stabilising2")


def sized(families: tuple[str, ...], size: str) -> list[str]:
    return [f"{family}-{size}" for family in families]


def header_counts(tra: Path) -> list[int]:
    """States first, transitions last."""
    with tra.open() as lines:
        return [int(word) for word in next(line for line in lines if line[0] != "#").split()]


def _is_current(target: Path, source: Path) -> bool:
    return target.exists() and target.stat().st_mtime >= source.stat().st_mtime


def _converted(source: Path, suffix: str, lines: Callable[[Path], Iterator[str]]) -> Path:
    target = source.with_suffix(suffix)
    if not _is_current(target, source):
        partial = target.with_suffix(".partial")
        with partial.open("w") as file:
            file.writelines(lines(source))
        partial.replace(target)
    return target


class Models:
    """Files get their names only once whole, so an interrupted run leaves a usable folder."""

    def __init__(self, source: Path, work: Path) -> None:
        self.source = source
        self.work = work

    def tra(self, name: str, folder: str = "prism") -> Path:
        self._unpacked(f"{folder}/{name}.lab")
        return self._unpacked(f"{folder}/{name}.tra")

    def pair(self, name: str) -> tuple[Path, Path]:
        return self.tra(f"{name}.a"), self.tra(f"{name}.b")

    def aut(self, name: str) -> Path:
        return self._unpacked(f"mcrl2/{name}.aut")

    def for_boa(self, name: str, boa: Path) -> Path:
        aut = self.aut(name)
        target = aut.with_suffix(".boa")
        if not _is_current(target, aut):
            text = _converted(aut, ".partial.boa.txt", convert.aut_to_boa)
            if subprocess.run([boa, "convert", text], stdout=subprocess.DEVNULL).returncode:
                raise OSError(f"{boa} could not convert {text}")
            text.with_suffix("").replace(target)
            text.unlink()
        return target

    def for_flowsim(self, name: str) -> tuple[Path, Path]:
        """The transitions and the labels."""
        tra = self.tra(name, "flowsim")
        return (_converted(tra, ".flowsim", convert.tra_to_flowsim),
                _converted(tra.with_suffix(".lab"), ".label", convert.lab_to_flowsim))

    def _unpacked(self, name: str) -> Path:
        plain, target = self.source / name, self.work / name
        source = plain if plain.exists() else self.source / f"{name}.xz"
        if not _is_current(target, source):
            target.parent.mkdir(parents=True, exist_ok=True)
            partial = target.with_suffix(".partial")
            with open(source, "rb") if source == plain else lzma.open(source) as content:
                with partial.open("wb") as file:
                    shutil.copyfileobj(content, file)
            partial.replace(target)
        return target
