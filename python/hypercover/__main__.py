"""The `hypercover` command."""

import os
import signal
import sys

from hypercover import _native


def main() -> int:
    # Python's handler would only take note of a signal, and raise it once the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.executable, os.path.abspath(__file__), sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
