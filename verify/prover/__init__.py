"""The search for proofs. `derivations` lists the tactics, none of which is trusted: the kernel checks their work."""
