from __future__ import annotations

import click
from click.shell_completion import get_completion_class

from . import options


@click.command()
@click.argument("shell", type=options.choice("bash", "zsh", "fish"))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print the script for tab completion.

    For bash or zsh, put this in the shell's start-up file:  eval "$(stablevote completion bash)"
    """
    script = get_completion_class(shell)
    assert script
    click.echo(
        script(context.find_root().command, {}, "stablevote", "_STABLEVOTE_COMPLETE").source()
    )
