"""citenet's own model: counts, priors, shared credit and time. See docs/method.md."""
