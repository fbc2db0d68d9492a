import sys

from ._apps.main import main

sys.exit(main())
