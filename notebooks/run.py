"""Execute the notebooks in this Python environment. Fails on an error, or if one takes over two minutes.

python notebooks/run.py                   # check them all, and change nothing
python notebooks/run.py --update [FILE]   # also write the new outputs into the files
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

LIMIT = 120  # seconds for each notebook
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def execute(notebook: nbformat.NotebookNode) -> None:
    deadline = time.monotonic() + LIMIT
    with tempfile.TemporaryDirectory() as directory:
        sockets = {} if sys.platform == "win32" else {"transport": "ipc", "ip": str(Path(directory, "kernel"))}
        # With no directories to search, "python3" is this interpreter and not a kernel that the user has installed.
        specs = KernelSpecManager(kernel_dirs=[])
        kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs, **sockets)
        client = NotebookClient(
            notebook,
            km=kernel,
            timeout_func=lambda cell: max(1, round(deadline - time.monotonic())),
            record_timing=False,
            coalesce_streams=True,
            shutdown_kernel="immediate",
            resources={"metadata": {"path": directory}},
        )
        client.execute(cleanup_kc=True)
    if time.monotonic() > deadline:
        raise TimeoutError(f"it took more than {LIMIT} s")


def tidy(notebook: nbformat.NotebookNode) -> None:
    """Remove what depends on the machine. Warnings and progress bars go to the terminal instead."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        for output in [output for output in cell.get("outputs", []) if output.get("name") == "stderr"]:
            print(output.text.rstrip(), file=sys.stderr)
            cell.outputs.remove(output)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="by default, the notebooks beside this script")
    parser.add_argument("--update", action="store_true", help="rewrite each notebook that ran without an error")
    arguments = parser.parse_args()
    failed = False
    for path in arguments.files or sorted(Path(__file__).parent.glob("*.ipynb")):
        notebook, start = nbformat.read(path, as_version=4), time.monotonic()
        try:
            execute(notebook)
        except (CellExecutionError, CellTimeoutError, DeadKernelError, TimeoutError) as error:
            print(f"{path.name}: FAILED after {time.monotonic() - start:.1f} s\n{error}", flush=True)
            failed = True
            continue
        print(f"{path.name}: {time.monotonic() - start:.1f} s", flush=True)
        tidy(notebook)
        if arguments.update:
            nbformat.write(notebook, path)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
