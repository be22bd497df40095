"""trajcat in a real Jupyter kernel: the tutorial, and the main work with and without ipywidgets."""

import base64
import io
import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image

from docs.tools import DOCS
from docs.tools.examples import examples
from tests.flows.support import LONG, SHORT
from tests.manual.pages import check
from tests.support import ROOT, environment

README_EXAMPLE = "".join(
    re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
)
WIDGETS = {"with": "import ipywidgets", "without": "import sys; sys.modules['ipywidgets'] = None"}
CELLS = {
    "readme": f"{README_EXAMPLE}len(table)",
    "generate": "trajcat.generate('mars', 2026)",
    "query": "print(trajcat.query('select count(*) from energy_minima where is_absolute').iloc[0, 0])",
    "plot": "trajcat.plot('earth-mars-2026')",
    "run": "print(*trajcat.run('plan.toml').status)",
    "serve": "try: trajcat.serve('plan.toml')\nexcept trajcat.InputError as error: print(error)",
    "unawaited": "import gc; _ = gc.collect()",
}


class Notebook(NotebookClient):
    """Also keeps each state of a display that is drawn again."""

    def process_message(self, message, cell, index):
        if message["msg_type"] in ("display_data", "update_display_data"):
            cell.metadata.setdefault("shown", []).append(message["content"]["data"]["text/plain"])
        return super().process_message(message, cell, index)


def execute(notebook, folder):
    own_settings = {"IPYTHONDIR": str(folder / "ipython"), "JUPYTER_DATA_DIR": str(folder / "jupyter")}
    Notebook(notebook, timeout=600, kernel_name="python3").execute(env=environment(**own_settings))


def test_the_tutorial_gives_what_its_page_shows(tmp_path, pytestconfig):
    page, notebook = DOCS / "tutorial.md", nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    execute(notebook, tmp_path)
    cells, outputs = [cell for cell in notebook.cells if cell.cell_type == "code"], []
    for example, cell in zip(examples(page.read_text("utf-8")), cells, strict=True):
        results = [output.data for output in cell.outputs if output.output_type == "execute_result"]
        assert any("image/png" in result for result in results) == bool(example.picture), example.code
        outputs.append((example, "".join(result["text/plain"] for result in results)))
    check(page, outputs, pytestconfig)


@pytest.mark.parametrize("widgets", WIDGETS)
def test_the_main_work(widgets, prefect, tmp_path):
    Path("plan.toml").write_text(f'schedule = "@weekly"{SHORT}{LONG}')
    sources = {"first": f"{WIDGETS[widgets]}\nimport sys; print(sys.executable)", **CELLS}
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources.values()])
    execute(notebook, tmp_path)
    cells = dict(zip(sources, notebook.cells, strict=True))

    def printed(name, stream="stdout"):
        return "".join(output.text for output in cells[name].outputs if output.get("name") == stream).strip()

    assert printed("first") == sys.executable
    assert [printed(name, "stderr") for name in cells] == [""] * len(cells)
    assert cells["readme"].outputs[-1].data["text/plain"] == "22"
    assert "9.18" in cells["generate"].outputs[-1].data["text/html"]
    assert (printed("query"), printed("run")) == ("4", "stored stored")
    assert "Give trajcat serve in a terminal" in printed("serve")

    [picture] = [output.data["image/png"] for output in cells["plot"].outputs]
    image = Image.open(io.BytesIO(base64.b64decode(picture)))
    assert image.width > 600
    assert len(image.getcolors(1 << 24)) > 100

    assert cells["generate"].metadata["shown"][-1].startswith("earth-mars-2026: 100%")
    percents = [int(done) for done in re.findall(r"long: (\d+)%", " ".join(cells["run"].metadata["shown"]))]
    assert (percents[0], percents[-1], sorted(percents)) == (0, 100, percents)
    assert len(percents) > 2
