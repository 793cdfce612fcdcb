"""The `verify` command."""

import gc
import os
import sys
from collections.abc import Sequence

from verify.cli.arguments import parser
from verify.errors import ClaimError, Undecided


def main(argv: Sequence[str] | None = None) -> int:
    """0 when every claim meets its `expect`, 1 when one does not, 2 on an error or a wrong call."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["eval"]:
        # An expression may start with a minus sign, which would otherwise be taken for a flag.
        words = [" " + word if word[:1] == "-" and word[:2] != "--" and word != "-h" else word for word in words]
    arguments = parser().parse_args(words)
    # The workers are processes, and one thread each is all that they use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules and claims stay until the end, so collecting often finds nothing.
    gc.set_threshold(500_000)
    from verify.cli import commands
    from verify.report.text import printable

    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda errors: None)(errors="backslashreplace")
    try:
        return commands.run(arguments)
    except (ClaimError, Undecided) as problem:
        print(f"verify: {printable(str(problem))}", file=sys.stderr)
        return 2 if isinstance(problem, ClaimError) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2
    except OSError as problem:
        print(f"verify: {printable(str(problem))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("verify: interrupted; a long enumeration resumes from its saved shards", file=sys.stderr)
        return 130
