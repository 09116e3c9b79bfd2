import sys

from prefloc.cli import main

sys.exit(main())
