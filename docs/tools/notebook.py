"""A page as a Jupyter notebook. Its outputs and pictures are left out, since running it makes them."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from docs.tools.examples import examples

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def notebook(page: str) -> str:
    cells, start = [], 0
    for example in examples(page):
        code = f"%%writefile {example.file}\n{example.code}" if example.file else example.code
        cells += [new_markdown_cell(page[start : example.place.start]), new_code_cell(code)]
        start = example.place.stop
    cells.append(new_markdown_cell(page[start:]))
    for number, cell in enumerate(cells):
        cell.update(id=f"cell-{number}", source=cell.source.strip())  # ids are random otherwise
    kept = [cell for cell in cells if cell.source]
    return nbformat.writes(new_notebook(cells=kept, metadata={"kernelspec": _KERNEL}))
