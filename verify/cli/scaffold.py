"""Writes the first files of an audit, and claims from templates. An existing file is never replaced."""

import json
import os
from importlib.resources import files
from pathlib import Path

from verify.cli.arguments import TEMPLATES
from verify.errors import ClaimError
from verify.spec.files import SUFFIXES
from verify.spec.keys import schema, suggestion

SCHEMA = "claim.schema.json"
_STARTING_FILES = {
    "pytest.ini": "[pytest]\ntestpaths = claims\n",
    ".gitignore": ".pytest_cache/\n.verify/\n__pycache__/\nreport/\n",
    "README.md": (
        "# An audit\n\nEach file under `claims/` is one statement of the paper.\n\n"
        "    verify new recurrence eq-2   # start a claim from a template\n"
        "    verify check                 # or: pytest -n auto\n"
        "    verify report --out report\n"
    ),
}


def _create(path: Path, text: str) -> bool:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        return False
    return True


def _template(name: str, target: Path) -> str:
    """With a line that points editors to the schema, if the project has one."""
    text = files(__package__).joinpath("templates", f"{name}.yaml").read_text(encoding="utf-8")
    found = next((folder / SCHEMA for folder in target.resolve().parents if (folder / SCHEMA).is_file()), None)
    return (
        text
        if found is None
        else f"# yaml-language-server: $schema={os.path.relpath(found, target.resolve().parent)}\n{text}"
    )


def init(folder: Path) -> list[str]:
    written = {name: _create(folder / name, text) for name, text in _STARTING_FILES.items()}
    written[SCHEMA] = _create(folder / SCHEMA, json.dumps(schema(), indent=2) + "\n")
    example = folder / "claims" / "example.yaml"
    written["claims/example.yaml"] = _create(example, _template("generating-function", example))
    lines = [f"{'wrote' if new else 'kept your'} {folder / name}" for name, new in written.items()]
    return [*lines, "Next, run 'pytest -n auto' or 'verify check' there, and add claims with 'verify new'."]


def new(template: str, name: str | None) -> Path:
    wanted = template.lower().replace("_", "-").replace(" ", "-").removesuffix("-identity")
    if wanted not in TEMPLATES:
        raise ClaimError(f"there is no template '{template}'", fix=suggestion(wanted, TEMPLATES))
    path = Path(name or wanted)
    if not path.name or path.name.startswith(("_", ".")):
        raise ClaimError(f"'{name}' cannot name a claim", fix="start the name with a letter or digit")
    if path.suffix not in SUFFIXES:
        path = path.with_name(path.name + ".yaml")
        path = path if "claims" in path.parts or path.is_absolute() else "claims" / path
    if not _create(path, _template(wanted, path)):
        raise ClaimError(f"{path} already exists", fix="choose another name")
    return path
