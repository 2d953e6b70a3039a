"""`python -m loenda` is the `loenda` command."""

import sys

from loenda.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
