"""What the commands share: exit codes, and errors as one line with no traceback."""

from typing import Any

import click

from oracle.certified.internal.errors import OracleError, shown, suggestion

FAILED_CHECK = 1
BAD_INPUT = 2
INTERRUPTED = 130


def failure(message: str, code: int) -> click.ClickException:
    error = click.ClickException(message)
    error.exit_code = code  # type: ignore[misc]
    return error


class Commands(click.Group):
    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        known = self.list_commands(ctx)
        if args[0] not in known and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"there is no command {shown(args[0])}.{suggestion(args[0], known)}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OracleError as error:
            code = BAD_INPUT if isinstance(error, ValueError) else FAILED_CHECK
            raise failure(str(error), code) from None
        except BrokenPipeError:
            raise  # click ends quietly on it.
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise failure(f"{place}{error.strerror or error}", BAD_INPUT) from None
        except MemoryError:
            raise failure("out of memory; ask for fewer digits or rows", FAILED_CHECK) from None
        except KeyboardInterrupt:
            raise failure("interrupted", INTERRUPTED) from None
