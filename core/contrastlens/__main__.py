"""``python -m contrastlens`` is the same as ``contrastlens``."""

from contrastlens.cli import main

raise SystemExit(main())
