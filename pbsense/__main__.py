import sys

from pbsense.cli import main

sys.exit(main())
