import sys

from ecgportal.cli import main

sys.exit(main())
