# verdict: refuted error
claim: palindromic(word(0, 1, 1))
