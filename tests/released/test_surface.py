"""What a release offered stays: its names, signatures, members, commands, flags and pickles.

Each JSON file here is the surface of one release, named by its commit. A removal or a change fails,
and an addition passes. To record a new release, run this file: it prints today's surface.
"""

import importlib
import inspect
import json
import pickle
from pathlib import Path

import click
import pytest

import wavesym
from wavesym.cli import main

HERE = Path(__file__).parent
PUBLIC = ["", ".design", ".interval", ".testing", ".galerkin", ".plot", ".signal"]
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
REQUIRED = "required"


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        [p.name, p.kind.name, REQUIRED if p.default is p.empty else repr(p.default)] for p in found
    ]


def members(cls):
    """The public attributes and the operators that wavesym itself gives a class."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("wavesym")]
    names = {name for base in own for name in [*vars(base), *inspect.get_annotations(base)]}
    for name in sorted(names):
        member = getattr(cls, name, None)
        is_operator = name.startswith("__") and inspect.isroutine(member)
        if not name.startswith("_") or (is_operator and name not in ("__init__", "__post_init__")):
            yield name, parameters(member) if inspect.isroutine(member) and not is_operator else []


def python_surface():
    surface = {}
    for suffix in PUBLIC:
        package = importlib.import_module(f"wavesym{suffix}")
        for name in package.__all__:
            value, path = getattr(package, name), f"wavesym{suffix}.{name}"
            surface[path] = parameters(value)
            if inspect.isclass(value):
                surface |= {f"{path}.{member}": found for member, found in members(value)}
    return surface


def command_surface(command=main, path="wavesym"):
    surface, position = {path: {}}, 0
    for parameter in command.params:
        about = {
            "flag": getattr(parameter, "is_flag", False),
            "values": parameter.nargs,
            "required": parameter.required,
            "default": repr(parameter.to_info_dict()["default"]),
            "choices": sorted(str(x).lower() for x in getattr(parameter.type, "choices", ())),
        }
        if isinstance(parameter, click.Argument):
            position += 1
            surface[f"{path} <{position}>"] = about
        else:
            surface |= {
                f"{path} {flag}": about for flag in parameter.opts + parameter.secondary_opts
            }
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            surface |= command_surface(command.get_command(context, name), f"{path} {name}")
    return surface


def breaks_of_a_call(old, new):
    """Why a call that fitted the parameters `old` may not mean the same with `new`."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif now[name][1] != kind or (kind in POSITIONAL and now[name][0] != place):
            yield f"{name} has moved"
        elif default not in (REQUIRED, now[name][2]):
            yield f"{name} has another default"
    for name, kind, default in new:
        if default == REQUIRED and "VAR" not in kind and name not in [p[0] for p in old]:
            yield f"{name} is new and required"


def breaks_of_a_flag(old, new):
    for key in ("flag", "values", "default"):
        if old.get(key) != new.get(key):
            yield f"another {key}"
    if new.get("required") and not old["required"]:
        yield "now required"
    if new.get("choices") and not (old["choices"] and set(old["choices"]) <= set(new["choices"])):
        yield "fewer choices"


def breaks(released, today, compare):
    return [
        f"{name}: {fault}"
        for name, old in released.items()
        for fault in (compare(old, today[name]) if name in today else ["gone"])
    ]


@pytest.mark.parametrize("path", sorted(HERE.glob("*.json")), ids=lambda path: path.stem)
def test_a_released_surface_is_kept(path):
    released = json.loads(path.read_text(encoding="utf-8"))
    assert breaks(released["python"], python_surface(), breaks_of_a_call) == []
    today = command_surface()
    assert breaks(released["commands"], today, breaks_of_a_flag) == []
    for name in today.keys() - released["commands"].keys():
        is_old_command = name.rpartition(" ")[0] in released["commands"]
        assert not (is_old_command and today[name].get("required")), name


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4: None, None),
        (lambda a, *, c=2: None, "b is gone"),
        (lambda a, d=3, b=1, *, c=2: None, "b has moved"),
        (lambda a, b=2, *, c=2: None, "b has another default"),
        (lambda a, b=1, *, c=2, e: None, "e is new and required"),
    ],
)
def test_only_additions_pass(changed, fault):
    found = breaks_of_a_call(parameters(lambda a, b=1, *, c=2: None), parameters(changed))
    assert list(found) == ([fault] if fault else [])


@pytest.mark.parametrize("name", ["cdf2.2", "db2"])
def test_released_pickles_open(name):
    bank, basis = pickle.loads((HERE / f"816f635-{name}.pickle").read_bytes())
    assert bank == wavesym.bank(name)
    assert basis == wavesym.derive(name, "dirichlet")
    assert wavesym.certify(basis).holds
    assert wavesym.export(basis, "json") == wavesym.export(
        wavesym.derive(name, "dirichlet"), "json"
    )


if __name__ == "__main__":
    parts = {"python": python_surface(), "commands": command_surface()}
    lines = {
        part: ",\n".join(f"{json.dumps(name)}: {json.dumps(x)}" for name, x in found.items())
        for part, found in parts.items()
    }
    print("{" + ",\n".join(f'"{part}": {{\n{text}\n}}' for part, text in lines.items()) + "}")
