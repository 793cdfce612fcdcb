"""Real roots and interlacing for every n."""
