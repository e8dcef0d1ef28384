"""What does, and what does not, make stored results stale."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = """
import os, sys
sys.path.append(os.path.join(sys.path[0], "site-packages"))
import model, library
from nesalab._digest import code_digest
print(code_digest())
"""


def digest(script=SCRIPT, model="a = 1", library="b = 1"):
    """Runs a plugin's files in a new folder."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "site-packages").mkdir()
        Path(folder, "site-packages", "library.py").write_text(library)
        Path(folder, "model.py").write_text(model)
        Path(folder, "plugin.py").write_text(script)
        return subprocess.check_output([sys.executable, Path(folder, "plugin.py")])


class Digest(unittest.TestCase):
    def test_the_authors_files_count(self):
        self.assertEqual(len({digest(), digest(model="a = 2"), digest(script=SCRIPT + "#")}), 3)

    def test_an_import_in_a_function_counts(self):
        script = SCRIPT.replace("import model,", "def later():\n    import model\nimport")
        self.assertIn("later", script)
        self.assertNotEqual(digest(script), digest(script, model="a = 2"))

    def test_the_folder_and_installed_libraries_do_not(self):
        self.assertEqual(digest(), digest(library="import csv, decimal"))
