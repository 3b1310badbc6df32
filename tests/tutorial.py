"""Does what docs/tutorial.md says."""

import re
import shlex
import shutil

from tests.processes import ROOT

TEXT = (ROOT / "docs" / "tutorial.md").read_text()


def follow_tutorial(folder, extract, run, seconds):
    """With the invented town for the real one. Returns each command's outcome."""
    shutil.copy(extract, folder / "utrecht.osm.pbf")
    for name, content in re.findall(r"`(\w+\.csv)`:\n\n```csv\n(.*?)```", TEXT, re.S):
        (folder / name).write_text(content)
    outcomes = []
    for command in re.findall(r"^islands (.*)", TEXT, re.M):
        outcomes.append(run(*shlex.split(re.sub(r"(?<=--time-limit )\d+", str(seconds), command))))
        assert outcomes[-1].status == 0, outcomes[-1].err
    return outcomes
