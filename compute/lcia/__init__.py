"""Impact assessment: matches characterisation factors to flows, and weights scores."""
