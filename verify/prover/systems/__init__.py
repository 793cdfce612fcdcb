"""Power series given by polynomial differential systems, and the operations under which they are closed."""
