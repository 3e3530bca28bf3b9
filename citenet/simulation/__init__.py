"""The paper's simulation section: generated networks, the experiments, and their figures."""
