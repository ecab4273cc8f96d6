"""Runs the `console` blocks of the docs in a copy of docs/examples. EPSIM names the program.

The blocks of one page share their folder. In what a command prints, `...` stands for anything.
A command must exit with 0, unless the next one is `echo $?` and shows its status.
"""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def commands_in(page):
    """Each command, with what it prints and its exit status."""
    entry = r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)(?:\$ echo \$\?\n(\d+)\n)?"
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
        for command, shown, status in re.findall(entry, block, re.M):
            yield command, shown, int(status or 0)


class DocsTest(unittest.TestCase):
    def test_commands_print_what_the_pages_show(self):
        path = f"{Path(os.environ['EPSIM']).parent}{os.pathsep}{os.environ['PATH']}"
        count = 0
        for page in PAGES:
            with tempfile.TemporaryDirectory() as folder:
                shutil.copytree(ROOT / "docs/examples", folder, dirs_exist_ok=True)
                for command, shown, status in commands_in(page):
                    done = subprocess.run(
                        command, shell=True, cwd=folder, env=os.environ | {"PATH": path}, text=True,
                        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
                    pattern = ".*".join(map(re.escape, shown.split("...")))
                    self.assertTrue(re.fullmatch(pattern, done.stdout, re.S),
                                    f"{page.name}: {command}\n{done.stdout}")
                    self.assertEqual(done.returncode, status, f"{page.name}: {command}")
                    count += 1
        self.assertGreater(count, 20)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
            for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


if __name__ == "__main__":
    unittest.main()
