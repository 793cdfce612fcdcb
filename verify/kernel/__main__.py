"""`python -m verify.kernel CERTIFICATE.json...`"""

import sys

from verify.kernel import main

sys.exit(main(sys.argv[1:]))
