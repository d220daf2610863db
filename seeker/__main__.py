import sys

from seeker.cli import main

sys.exit(main())
