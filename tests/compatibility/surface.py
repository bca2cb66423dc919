"""Describes the public surface of the package as plain data, for the recorder and the tests."""

import argparse
import contextlib
import csv
import dataclasses
import functools
import inspect
import io
import json
import os
import random
from pathlib import Path
from unittest import mock

import rice_dashboard as rd
from rice_dashboard.cli import main

RECORDED = Path(__file__).parent / "recorded"
LESSONS = Path(__file__).parent / "lessons"
TRAJECTORIES = 200  # These few are enough, because no simulated value is compared.


def recorded(name):
    return json.loads((RECORDED / f"{name}.json").read_text(encoding="utf-8"))


def describe_parameters(function):
    """Give the kind, position and default of each parameter. Annotations are free to change."""
    described = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        entry = {"kind": parameter.kind.description}
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            entry["position"] = position
        if isinstance(parameter.default, bool | int | float | str | None):
            entry["default"] = parameter.default
        elif parameter.default is not parameter.empty:
            entry["default"] = repr(parameter.default)
        described[parameter.name] = entry
    return described


def describe_name(name):
    """Describe a public function, or a public class with its members."""
    public = getattr(rd, name)
    described = {"parameters": describe_parameters(public)}
    if dataclasses.is_dataclass(public):
        described["fields"] = [field.name for field in dataclasses.fields(public)]
        described["frozen"] = public.__dataclass_params__.frozen
    if inspect.isclass(public):
        members = {key: value for key, value in inspect.getmembers(public) if key[0] != "_"}
        described["properties"] = [
            key
            for key, member in members.items()
            if isinstance(member, property | functools.cached_property)
        ]
        described["methods"] = {
            key: describe_parameters(member)
            for key, member in members.items()
            if inspect.isroutine(member) and key not in described["properties"]
        }
    return described


class _Parsing(BaseException):
    """Stops the command when it is about to read its arguments, and carries its parser out."""


def _parser():
    def stop(parser, *_arguments, **_keywords):
        raise _Parsing(parser)

    # Some defaults come from the environment.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("RICE_")}
    with (
        mock.patch.dict(os.environ, environment, clear=True),
        mock.patch.object(argparse.ArgumentParser, "parse_known_args", stop),
    ):
        try:
            main([])
        except _Parsing as parsing:
            return parsing.args[0]
    raise AssertionError("The command does not read its arguments with argparse.")


def _describe_flag(action):
    described = {"values": 1 if action.nargs is None else action.nargs}
    if isinstance(action, argparse._AppendAction):
        described["repeats"] = True
    if action.required:
        described["required"] = True
    # A user cannot tell these ways of having no default apart.
    if str(action.default) not in ("None", "False", "", "[]", argparse.SUPPRESS):
        described["default"] = str(action.default)
    if action.choices:
        described["choices"] = [str(choice) for choice in action.choices]
    return described


def describe_commands(parser=None, name="rice-dashboard"):
    """Give the flags of each command. An argument without a flag is named by its position."""
    parser = parser or _parser()
    flags = {}
    commands = {name: flags}
    position = 0
    for action in parser._actions:  # argparse has no public list of a parser's arguments.
        if isinstance(action, argparse._SubParsersAction):
            for command, subparser in action.choices.items():
                commands |= describe_commands(subparser, f"{name} {command}")
        elif action.option_strings:
            flags |= dict.fromkeys(action.option_strings, _describe_flag(action))
        else:
            position += 1
            flags[f"argument {position}"] = _describe_flag(action)
    return commands


def run(*arguments):
    """Run the command, and give what it prints."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
        main([str(argument) for argument in arguments])
    output.seek(0)
    return output.read()


def _read_csv(text):
    """Give the link in a table's comments, if there is one, then the columns and the rows."""
    lines = text.splitlines()
    comments = [line for line in lines if line.startswith("#")]
    links = [comment.partition("/app?")[2] for comment in comments if "/app?" in comment]
    table = csv.DictReader(lines[len(comments) :])
    return links[0] if links else None, table.fieldnames, list(table)


def describe_simulate(arguments):
    """Describe the table of `simulate`. Its rows are given without their simulated values."""
    link, columns, rows = _read_csv(run("simulate", *arguments.split()))
    for row in rows:
        del row["simulation"], row["error"]
    return {"link": link, "columns": columns, "rows": rows}


def describe_figures(arguments, folder):
    """Give the files that `figures` writes, with the link and the columns of each table."""
    run("figures", folder, "--trajectories", TRAJECTORIES, *arguments.split())
    tables = {}
    for path in sorted(folder.glob("*.csv")):
        link, columns, _ = _read_csv(path.read_text(encoding="utf-8"))
        tables[path.name] = {"link": link, "columns": columns}
    return {"files": sorted(path.name for path in folder.iterdir()), "tables": tables}


def _write_record(path):
    """Write a noisy oscillation. Python promises that `random` gives these numbers for good."""
    noise = random.Random(0)
    previous = height = 0.0
    lines = ["time,height"]
    for sample in range(4000):
        previous, height = height, 1.9 * height - 0.95 * previous + 0.2 * (noise.random() - 0.5)
        lines.append(f"{sample / 10},{height:.6f}")
    path.write_text("\n".join(lines), encoding="utf-8")


def _key_paths(value, path=""):
    """Give the keys of nested JSON in the form fit.beta.value, or table[].level within a list."""
    paths = []
    if isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{key}" if path else key
            paths += [inner, *_key_paths(item, inner)]
    elif isinstance(value, list) and value:
        paths += _key_paths(value[0], f"{path}[]")
    return paths


def describe_count(arguments, folder):
    """Give the columns and the keys that `count` writes, and the crossings that it counts."""
    record = folder / "record.csv"
    _write_record(record)
    command = ["count", record, *arguments.split(), "--format"]
    _, columns, rows = _read_csv(run(*command, "csv"))
    return {
        "columns": columns,
        "keys": _key_paths(json.loads(run(*command, "json"))),
        "counts": [[float(row[column]) for column in columns[:3]] for row in rows],
    }


def describe_view(link, seed=0, trajectories=TRAJECTORIES):
    """Give the columns of a view's table, and the x and y of each "plot | series | kind"."""
    table = rd.View(link, seed=seed, trajectories=trajectories).table()
    series = {
        " | ".join(names): points[["x", "y"]].to_numpy()
        for names, points in table.groupby(["plot", "series", "kind"], sort=False)
    }
    return list(table.columns), series
