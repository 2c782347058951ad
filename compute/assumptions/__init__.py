"""What a result rests on: our guesses, measured, and its gaps, ranked."""
