import sys

from verify.certificates import main

sys.exit(main(sys.argv[1:]))
