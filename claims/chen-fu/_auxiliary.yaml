grammar: u -> v^2, v -> v
letters: t
