"""The study that a form began from, and the limits on what a browser may make of it."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seeker.errors import InputError
from seeker.study_file.keys import StudyFileError, Table, blamed_on, found_in
from seeker.study_file.models import reference
from seeker.study_file.reading import check_study, path_in, read_study, settings_of
from seeker.ui.folder import Folder, is_study, references
from seeker.ui.setup.form import Form, parameters_of, study_from
from seeker.ui.setup.source import FoundModel, models_in


@dataclass(frozen=True)
class Draft:
    """
    Attributes:
        file: The study file. For a new study, the name that is offered.
        version: A digest of the file on disk, or empty for a new study.
    """

    folder: Folder
    file: Path
    study: Table
    model: FoundModel | None
    version: str

    def edited(self, form: Form) -> Table:
        study = study_from(form, self.study, parameters_of(self.study, self.model))
        check_study(study)
        self.folder.check_reach(study, self.file)
        self._refuse_new_code(study)
        return study

    def target(self, form: Form) -> Path:
        """Where to save. It stays beside the file that the study's paths are relative to."""
        name = form.get("file", "").strip()
        name += "" if name.lower().endswith(".toml") else ".toml"
        if name.startswith(".") or set(name) & set('/\\:*?"<>|') or not name.isprintable():
            raise StudyFileError("file", 'Give a plain name, such as "plant.toml".')
        with blamed_on("file"):
            file = self.folder.inside(self.file.parent / name[-200:])
        if file != self.file or not self.version:
            if os.path.lexists(file) or file.name == "pyproject.toml":
                raise StudyFileError("file", f"{name} is taken. Choose another name.")
        elif form.get("version") != self.version:
            raise StudyFileError(
                "file", f"{name} has changed on disk. Load the page again, or choose another name."
            )
        return file

    def _refuse_new_code(self, study: Table) -> None:
        known = [named for _, named in references(self.study)]
        for key, named in references(study):
            # A name that a file merely imports could be anything, such as os.system.
            if named not in known and not _found(self.folder, self.file.parent, named):
                raise StudyFileError(key, f"{named[0]} defines no function {named[1]!r}.")
        if not any("command" in table for table in (study, *study.get("scenarios", ()))):
            return
        # Text that is harmless as one argument may name a program as another.
        written = {(name, text) for _, name, text in _texts(self.study)}
        for key, name, text in _texts(study):
            if (name, text) not in written:
                raise StudyFileError(
                    key,
                    f"{text!r} would become part of a command, so it cannot come from the "
                    f"browser. Write it in {self.file.name}.",
                )


def draft_of(folder: Folder, asked: Mapping[str, str]) -> Draft:
    """From a study file, or a new one for a model. `asked` has "study" or "model"."""
    if "study" in asked:
        file = folder.inside(asked["study"])
        if not is_study(file):
            raise InputError(f"{asked['study']} is not a study file: it names no model.")
        study = read_study(file)
        with found_in(file):
            folder.check_reach(study, file)
        named = reference(study.get("model", ""))
        model = named and _found(folder, file.parent, named)
        if model and model.adapter and not study.keys() & {"simpy", "long_run"}:
            study[model.adapter] = dict(model.arguments)
        return Draft(folder, file, study, model, version_of(file))
    named = reference(asked.get("model", ""))
    if not named or not (model := _found(folder, folder.root, named)):
        raise InputError(f"There is no model {asked.get('model')!r}. Pick one on the first page.")
    source = folder.inside(named[0])
    study = {"model": f"{source.name}:{model.name}"}
    study |= {model.adapter: dict(model.arguments)} if model.adapter else {}
    file, count = source.with_name(f"{model.name}.toml"), 1
    while file.exists():
        file = source.with_name(f"{model.name}-{(count := count + 1)}.toml")
    return Draft(folder, file, study, model, "")


def version_of(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def _found(folder: Folder, start: Path, named: tuple[str, str]) -> FoundModel | None:
    source = folder.inside(path_in(start, named[0], "model"))
    # Among a library's functions there is always one that runs the text that it is given.
    offered = models_in(source) if folder.is_own(source) else []
    return next((model for model in offered if model.name == named[1]), None)


def _texts(study: Table) -> Iterator[tuple[str, str, str]]:
    """With its key and its parameter, each piece of text that the model might be given."""

    def within(value: Any) -> Iterator[str]:
        if isinstance(value, str):
            yield value
        elif isinstance(value, list | dict):
            for member in [*value.items()] if isinstance(value, dict) else value:
                yield from within(list(member) if isinstance(member, tuple) else member)

    def listed(variable: Any) -> Any:
        while isinstance(variable, dict) and "element" in variable:
            variable = variable["element"]
        is_table = isinstance(variable, dict)
        return variable.get("choices", variable.get("items")) if is_table else variable

    values = [(f"fixed.{name}", name, value) for name, value in study.get("fixed", {}).items()]
    for layout in ("space", "grid"):
        values += [(f"{layout}.{n}", n, listed(v)) for n, v in study.get(layout, {}).items()]
    for position, scenario in enumerate(study.get("scenarios", ())):
        values += [(f"scenarios[{position}]", n, v) for n, v in settings_of(scenario).items()]
    return ((key, name, text) for key, name, value in values for text in within(value))
