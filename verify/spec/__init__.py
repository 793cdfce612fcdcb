"""From a YAML file to a `Claim`."""
