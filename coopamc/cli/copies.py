"""Student copies, made from the same notebooks that hold the solutions."""

import json


def without_solutions(notebook: bytes) -> bytes:
    """Drop the cells tagged `solution`, and all outputs."""
    content = json.loads(notebook)
    content["cells"] = [
        x for x in content["cells"] if "solution" not in x["metadata"].get("tags", [])
    ]
    for cell in content["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()
