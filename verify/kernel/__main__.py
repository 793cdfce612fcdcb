from verify.certificates import main

raise SystemExit(main())
