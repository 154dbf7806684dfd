"""Everything public is documented in numpydoc's form. pytest runs the examples as doctests."""

import inspect
import re
from functools import cached_property
from importlib import import_module

import pytest

from wavesym.derivation import Family
from wavesym.discrete.lifting import Lifting
from wavesym.verify import Certificate
from wavesym.verify.analysis import Analysis, Generators

PACKAGES = ["", ".design", ".interval", ".testing", ".galerkin", ".plot", ".signal"]


def public():
    for package in (import_module(f"wavesym{name}") for name in PACKAGES):
        yield from filter(callable, (getattr(package, name) for name in package.__all__))
    yield from (Analysis, Certificate, Family, Generators, Lifting)


def section(thing, title):
    pattern = rf"^{title}\n-+\n(.*?)(?=^\w+\n-+$|\Z)"
    found = re.search(pattern, inspect.cleandoc(thing.__doc__ or ""), re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def listed(thing, *titles):
    """The names that head the entries of those sections."""
    lines = [line for title in titles for line in section(thing, title).splitlines()]
    heads = [line.partition(" :")[0] for line in lines if not line.startswith(" ")]
    return {name for head in heads for name in re.findall(r"\w+", head)}


def parameters(thing):
    if isinstance(thing, type) and issubclass(thing, Exception):
        return set()
    return {name for name in inspect.signature(thing).parameters if name[0] != "_"} - {"self"}


def faults(thing):
    """A short method may name its parameters in a sentence, and a class may list its properties."""
    known = listed(thing, "Parameters", "Attributes")
    for name in parameters(thing) - known:
        yield f"{name} is not listed"
    if ">>>" not in section(thing, "Examples"):
        yield "there is no example"
    if inspect.isfunction(thing):
        for name in listed(thing, "Parameters") - parameters(thing):
            yield f"{name} is no parameter"
        if inspect.signature(thing).return_annotation != "None" and not section(thing, "Returns"):
            yield "what it returns is not said"
    for name, member in vars(thing).items() if isinstance(thing, type) else ():
        if name in known or (name[0] == "_" and name != "__call__"):
            continue
        if isinstance(member, property | cached_property) and not member.__doc__:
            yield f"{name} has no docstring"
        elif inspect.isfunction(member) or isinstance(member, classmethod):
            words = set(re.findall(r"\w+", member.__doc__ or ""))
            if not words or parameters(getattr(thing, name)) - words:
                yield f"{name} has no docstring that names its parameters"


def test_everything_public_lists_its_parameters_and_has_an_example():
    assert not {f"{thing.__name__}: {fault}" for thing in public() for fault in faults(thing)}


@pytest.mark.parametrize("path", [[], ["design"], ["solve"]], ids=str)
def test_no_line_in_a_list_of_commands_is_cut_off(run, path):
    commands = run(*path, "--help").stdout.partition("Commands:")[2]
    assert commands and "..." not in commands
