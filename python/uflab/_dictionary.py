"""A study that is given as a dictionary, written out as a configuration and files of code."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import re
import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ._errors import InputError
from ._unpickling import PICKLE_SUFFIX
from ._values import plain_key, plain_value

# The hash is of the rest of the file. It tells a file that may be replaced from the user's own.
_FIRST_LINE = "# uflab.run wrote this file, and replaces it unless you have edited it. {}\n"


class WrittenStudy:
    """For study.h5, the files are study.toml and those in the folder study.code.

    A file of code is named by its content, so it is never changed. An earlier version stays
    there for the results that it gave, and for a job that is still running it.
    """

    def __init__(self, study: Mapping[str, object], output: str | os.PathLike[str] | None) -> None:
        """Raises `InputError` for what can't be written. It writes nothing yet."""
        top = {plain_key(key, "the study"): plain_value(value, key)
               for key, value in study.items() if key != "algorithm"}
        tables = _algorithm_tables(study)
        if not top.get("instances"):
            raise InputError('the study has no instances; add, say, "instances": ["orlib"]')
        usual = top.pop("output", f"results/{top.get('name', 'study')}.h5")
        self.output = Path(str(usual) if output is None else output)
        if self.output.suffix in (".toml", ".code") or not self.output.name or self.output.is_dir():
            raise InputError(f"{self.output}: the output must be a results file, such as study.h5")
        self.config = self.output.with_suffix(".toml")
        self.warnings: list[str] = []
        self._code: dict[Path, bytes] = {}
        # The configuration's lines, each with the name of its entry in the dictionary.
        self._lines: list[tuple[str, str]] = []

        folder = top.pop("folder", ".")
        if not isinstance(folder, str) or not os.path.isdir(folder):
            raise InputError(f"folder is {folder!r}, which isn't a folder")
        self._folder = Path(folder).resolve()
        if (way_there := os.path.relpath(self._folder, self.config.parent.resolve())) != ".":
            top["folder"] = plain_value(way_there, "folder")
        top["output"] = plain_value(self.output.name, "output")
        self._lines += [(_entry(key, value), key) for key, value in top.items()]
        for place, table in tables:
            self._add_algorithm(table, place)

    def _add_algorithm(self, table: Mapping[str, object], place: str) -> None:
        function = table.get("python")
        values = {plain_key(key, place): plain_value(value, f"{place}[{key!r}]")
                  for key, value in table.items() if key != "python" or not callable(value)}
        if callable(function):
            others = values.pop("code_files", [])
            if not isinstance(others, list):
                raise InputError(f"{place}['code_files'] must be a list of paths")
            name, files = self._add_function(function, place)
            values = {"python": f"<pickled>:{name}", **values, "code_files": files + others}
        self._lines += [("", place), ("[[algorithm]]", place)]
        self._lines += [(_entry(key, value), f"{place}[{key!r}]") for key, value in values.items()]

    def _add_function(self, function: object, place: str) -> tuple[str, list[str]]:
        """Returns its name, and patterns that match its two files."""
        # A study without functions needs no cloudpickle.
        from ._pickling import pickle_function

        try:
            pickled = pickle_function(function, self._folder)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        self.warnings += pickled.warnings
        stem = f"{pickled.name[:50]}-{_digest(pickled.pickle)}"
        folder = self.output.parent.resolve() / self.output.with_suffix(".code").name
        files = {folder / f"{stem}.py": pickled.listing,
                 folder / f"{stem}{PICKLE_SUFFIX}": pickled.pickle}
        self._code.update(files)
        paths = [plain_value(os.path.relpath(file, self._folder), "output") for file in files]
        return pickled.name, [re.sub(r"[*?[\\]", r"\\\g<0>", path) for path in paths]

    @contextlib.contextmanager
    def on_disk(self) -> Iterator[None]:
        """Writes the files. If the study is refused, the earlier ones are as they were."""
        text = _with_first_line("".join(f"{line}\n" for line, _ in self._lines).encode())
        earlier = self._earlier_config()
        new_code = self._new_code()
        new_folders = {folder for file in [self.config, *new_code]
                       for folder in file.absolute().parents if not folder.exists()}
        try:
            for file, content in {**new_code, self.config: text}.items():
                if file != self.config or content != earlier:
                    _write(file, content)
            yield
        except InputError:
            self._restore(earlier, [*new_code], sorted(new_folders, reverse=True))
            raise

    def _earlier_config(self) -> bytes | None:
        if not os.path.lexists(self.config):
            return None
        text = self.config.read_bytes() if self.config.is_file() else b""
        if text != _with_first_line(text.partition(b"\n")[2]):
            raise InputError(f"the study would be saved as {self.config}, but you have written or "
                             "edited that file. Move it away, or choose another output")
        return text

    def _new_code(self) -> dict[Path, bytes]:
        for file, content in self._code.items():
            if file.exists() and file.read_bytes() != content:
                raise InputError(f"{file} is a record of the function, but has been edited. Move "
                                 "it away, and it is written again")
        return {file: content for file, content in self._code.items() if not file.exists()}

    def _restore(self, config: bytes | None, files: list[Path], folders: list[Path]) -> None:
        if config is None:
            files.append(self.config)
        elif self.config.read_bytes() != config:
            _write(self.config, config)
        for remove in [file.unlink for file in files] + [folder.rmdir for folder in folders]:
            with contextlib.suppress(OSError):
                remove()

    def explain(self, message: str) -> str:
        """Puts one of the program's messages in terms of the dictionary and of `run`'s keywords."""

        def entry(line: re.Match[str]) -> str:
            return self._lines[int(line["number"]) - 2][1]

        config = re.escape(str(self.config))
        message = re.sub(rf"(?<!\S){config}:(?P<number>\d+)(:\d+)?(?=: )", entry, message)
        message = re.sub(r"(?<=is taken by )the algorithm on line (?P<number>\d+)", entry, message)
        message = re.sub(r"(?<=Use )--redo.*?(?= to replace only)", _redo_keyword, message)
        for file in self._code:
            if file.suffix == PICKLE_SUFFIX:
                message = message.replace(f"{file}:", "").replace(f" in {file}", "")
        for written, meant in _WORDINGS:
            message = re.sub(written, meant, message)
        return message


_WORDINGS = [
    ("<pickled>:", ""),
    (r"each algorithm needs an \[\[algorithm]] table .*",
     'an algorithm needs just one of "name", "python" and "command"'),
    (r"belongs above the first \[\[algorithm]]", "belongs to the study, and not to one algorithm"),
    (r"(?<=another file )\(-o\)", "(output=)"),
    (r"--accept-changed-code(?= if)", "accept_changed_code=True"),
    (r"--overwrite(?= to)", "overwrite=True"),
]


def _redo_keyword(flags: re.Match[str]) -> str:
    labels = [word.removeprefix("--redo=") for word in shlex.split(flags[0]) if word != "--redo"]
    return f"redo={labels[0] if len(labels) == 1 else labels!r}"


def _algorithm_tables(study: Mapping[str, object]) -> list[tuple[str, Mapping[str, object]]]:
    given = study.get("algorithm")
    if isinstance(given, Mapping):
        return [("algorithm", given)]
    example = '[{"python": my_function}, {"name": "pso"}]'
    if not isinstance(given, (list, tuple)) or not given:
        raise InputError(f'the study needs the key "algorithm", with a list such as {example}')
    for number, table in enumerate(given):
        if not isinstance(table, Mapping):
            raise InputError(f"algorithm[{number}] must be a dictionary, as in {example}")
    return [(f"algorithm[{number}]", table) for number, table in enumerate(given)]


def _entry(key: str, value: Any) -> str:
    return f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _toml(key)} = {_toml(value)}"


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_entry(key, item) for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    # TOML has JSON's numbers and texts, except that it forbids a bare DEL.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _with_first_line(rest: bytes) -> bytes:
    return _FIRST_LINE.format(_digest(rest)).encode() + rest


def _write(file: Path, content: bytes) -> None:
    """Half a file would look like one that the user has edited."""
    draft = file.with_name(f".{file.name}.{os.getpid()}")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(file)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise InputError(f"can't write {file}: {error.strerror}") from None
