"""The two processes of one notebook's run: its kernel, and pytest with nbval."""

import json
import os
import time
from pathlib import Path
from typing import Any

import nbval.plugin
import pytest
from jupyter_client import BlockingKernelClient
from nbval.kernel import RunningKernel

_SANITIZE = Path(__file__).parents[1] / "ledger" / "nbval.cfg"


def serve_kernel(job: Path) -> None:
    # matplotlib reads a matplotlibrc in the working directory, so import it before moving.
    import matplotlib  # noqa: F401
    from ipykernel.kernelapp import IPKernelApp

    _write_to(job / "kernel.log")
    os.chdir(json.loads((job / "home.json").read_text()))
    options = ["--HistoryManager.enabled=False"]
    if os.name == "posix":  # ends the kernel if the server is killed
        options.append(f"--IPKernelApp.parent_handle={os.getppid()}")
    # The kernel picks free ports itself, and writes them to the file.
    IPKernelApp.launch_instance(["-f", str(job / "connection.json"), *options])


def drive(job: Path) -> None:
    _write_to(job / "log")
    os.chdir(job)
    Path("pytest.ini").touch()  # so that no pytest settings around the folder apply
    nbval.plugin.RunningKernel = _Attached
    options = ["-q", "--tb=no", "--noconftest", "--assert=plain", "-p", "no:cacheprovider"]
    options += ["--nbval", f"--nbval-sanitize-with={_SANITIZE}"]
    pytest.main(["notebook.ipynb", *options], [nbval.plugin, _Reporter()])


def _write_to(log: Path) -> None:
    with log.open("wb") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)


class _Attached(RunningKernel):
    """nbval's handle on a kernel that the server starts, watches and stops."""

    def __init__(self, *_: Any, startup_timeout: float, **__: Any) -> None:
        self.kc = BlockingKernelClient()
        deadline = time.monotonic() + startup_timeout
        while True:
            try:
                self.kc.load_connection_info(json.loads(Path("connection.json").read_text()))
                break
            except (OSError, ValueError):
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.01)
        self.kc.start_channels(stdin=False, hb=False, control=False)
        self._ensure_iopub_up()

    def get_message(self, stream: str, timeout: float | None = None) -> Any:
        # nbval's own formats every message, pictures too, for a log that is off.
        receive = self.kc.get_iopub_msg if stream == "iopub" else self.kc.get_shell_msg
        return receive(timeout=timeout)

    def is_alive(self) -> bool:
        return True

    def interrupt(self) -> None:
        pass

    def stop(self) -> None:
        pass


class _Reporter:
    """Write a line for each cell as it ends, so that a dead kernel loses no earlier one."""

    def pytest_runtest_setup(self, item: Any) -> None:
        options = item.options
        self.switched_off = options["skip"] or options["check_exception"] or not options["check"]
        options.update(skip=False, check_exception=False, check=True)

    def pytest_runtest_makereport(self, item: Any, call: pytest.CallInfo[None]) -> None:
        if call.when != "call":
            return
        outputs = item.test_outputs or []
        failure = str(call.excinfo.value) if call.excinfo else None
        cell = {"outputs": outputs, "failure": failure, "switched_off": self.switched_off}
        if item.parent.timed_out:
            outputs.append({"output_type": "error", "ename": "TimeoutError", "evalue": failure})
        with Path("cells.jsonl").open("a") as file:
            file.write(json.dumps(cell) + "\n")
        if any(out.get("ename", "CheckError") != "CheckError" for out in outputs):
            item.session.shouldstop = "the later cells would fail for want of this one"
