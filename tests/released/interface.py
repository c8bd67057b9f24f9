"""The public interface as plain data. Run it in a release to record what that release promised."""

import dataclasses
import inspect
import json
import typing
from importlib import import_module

import click
from click.testing import CliRunner

from stablevote.cli import program

MODULES = ("stablevote", "stablevote.qbf")
BALLOTS = "4: Ana > Ben > Cy\n3: Ben > Cy > Ana\n2: Cy > Ana > Ben\n"


def parameters(function):
    """Each as its name, whether it may be positional, and whether it is required."""
    found = []
    for p in inspect.signature(function).parameters.values():
        if p.kind is p.VAR_KEYWORD and str(p.annotation).startswith("Unpack["):
            (keywords,) = typing.get_args(eval(p.annotation, function.__globals__))
            found += [[name, False, False] for name in keywords.__annotations__]
        elif p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY):
            found.append([p.name, p.kind is p.POSITIONAL_OR_KEYWORD, p.default is p.empty])
    return found


def public_objects():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{module.__name__}.{name}", thing
            if inspect.isclass(thing):
                fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
                for member in {*dir(thing), *(field.name for field in fields)}:
                    if not member.startswith("_") and not hasattr(Exception, member):
                        yield f"{module.__name__}.{name}.{member}", getattr(thing, member, None)


def commands(command=program, path="stablevote"):
    yield path, sorted(o for p in command.params for o in p.opts if o.startswith("-"))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), f"{path} {name}")


def printed(command):
    return json.loads(CliRunner().invoke(program, [command, "-", "--json"], BALLOTS).stdout)


def interface():
    def has_signature(thing):
        return inspect.isfunction(thing) or (
            inspect.isclass(thing) and inspect.isfunction(thing.__init__)
        )

    return {
        "library": {
            name: parameters(thing) if has_signature(thing) else None
            for name, thing in sorted(public_objects(), key=lambda pair: pair[0])
        },
        "flags": dict(commands()),
        "json": {command: printed(command) for command in ("winner", "explain", "rank")},
    }


if __name__ == "__main__":
    print(json.dumps(interface()))
