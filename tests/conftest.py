import os

import pytest

from sage_finlabel.kernel.backend import NAME


def pytest_report_header():
    return f"kernel: {NAME}"


def pytest_sessionstart():
    wanted = os.environ.get("FINLABEL_EXPECT_KERNEL", NAME)
    if wanted != NAME:
        pytest.exit(f"the {wanted} kernel should be under test, but the {NAME} one is", returncode=1)


@pytest.fixture
def run(capsys):
    """Run the command in this process, and return its status, output and errors."""
    import sys

    from sage_finlabel.cli.main import main

    digits = getattr(sys, "get_int_max_str_digits", lambda: None)()

    def call(*arguments):
        return main(list(map(str, arguments))), *capsys.readouterr()

    yield call
    if digits is not None:
        sys.set_int_max_str_digits(digits)
