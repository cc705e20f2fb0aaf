from weibullkit.cli import main

raise SystemExit(main())
