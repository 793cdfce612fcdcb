"""What holds for all the far terms of an infinite sum, product or continued fraction, none of which is evaluated."""
