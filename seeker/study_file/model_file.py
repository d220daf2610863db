"""Loading the Python file that defines a problem or some scenarios."""

import sys
import traceback
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType

import cloudpickle

from seeker.errors import InputError, SeekerError

_NAME = "__seeker_model__"


def load_file(path: Path) -> ModuleType:
    """Run the file as a module, not as `__main__`, with its folder on the import path."""
    if not path.is_file():
        raise InputError(f"There is no file {path}. Give a Python file that defines `problem`.")
    path = path.resolve()
    module = ModuleType(_NAME)
    module.__file__ = str(path)
    sys.modules[_NAME] = module
    sys.path.insert(0, str(path.parent))
    # Workers, perhaps on other machines, then need no copy of the file.
    cloudpickle.register_pickle_by_value(module)
    try:
        code = SourceFileLoader(_NAME, str(path)).source_to_code(path.read_bytes(), str(path))
        exec(code, vars(module))
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        if isinstance(error, InputError) and frames:
            raise InputError(f"{path.name}, line {frames[-1].lineno}: {error}") from None
        own = error.__traceback__.tb_next if frames and error.__traceback__ else None
        text = "".join(traceback.format_exception(type(error), error, own)).rstrip()
        raise SeekerError(f"{path} could not be loaded.\n\n{text}") from None
    return module
