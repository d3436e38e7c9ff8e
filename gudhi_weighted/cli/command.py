"""The command `gudhi-weighted`: it chooses the job, and turns how that ends into an exit status."""

import io
import os
import sys
from collections.abc import Sequence

from ..phrases import spelt
from . import diagram_job, locations_job, regions_job, remnants_job
from .checks import check_options
from .messages import as_flag, tell, tell_what_was_read
from .options import parse_options, read_input

_FAILED = 1
_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # labels may not fit the terminal's encoding
    options = parse_options(arguments)
    try:
        check_options(options)
        table = read_input(options, with_ids=options.output_points is not None)
        tell_what_was_read(table)
        if options.regions:
            regions_job.run(options, table)
        elif options.locate is not None:
            locations_job.run(options, table)
        elif options.remnants is not None:
            remnants_job.run(options, table)
        else:
            diagram_job.run(options, table)
    except KeyboardInterrupt:
        if arguments is None:  # the process is ours: do not wait to free what GUDHI is still building
            sys.stderr.flush()
            os._exit(_INTERRUPTED)
        return _INTERRUPTED
    except BrokenPipeError:
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, sys.stdout.fileno())  # or Python fails again as it flushes
        return _FAILED
    except (ValueError, OSError, ImportError, MemoryError) as error:
        cause = spelt(error, as_flag) or "out of memory"
        tell(f"error: {cause}")
        return _FAILED
    return 0
